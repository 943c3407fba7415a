package org.shardproof.gateway.browser;

import java.io.IOException;
import java.time.Clock;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RawNames;
import org.shardproof.gateway.UploadLimit;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.links.Link;
import org.shardproof.gateway.links.Links;

/** The file browser's service. It needs a port of its own, since S3's serves stored pages as they are. */
public final class FileBrowser extends Handler.Abstract {
    private static final System.Logger LOG = System.getLogger(FileBrowser.class.getName());

    private final Api api;
    private final LinkPages linkPages;

    /** {@code publicUrl} is where others reach it, for links, or empty for the address that the page was opened at. */
    public FileBrowser(
            BrowsedVolume volume, AccessKeys keys, Links links, UploadLimit uploads, String publicUrl, Clock clock) {
        this.api = new Api(volume, links, uploads, new Sessions(keys, clock), publicUrl);
        this.linkPages = new LinkPages(volume.live(), links);
    }

    /** A failure after the first byte breaks the connection, so that no part passes for the whole. */
    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        // Only a client that keeps a read or a write waiting is idle, and not one that waits for a commit.
        request.addIdleTimeoutListener(timeout -> false);
        Exchange exchange = new Exchange(request, response);
        try {
            answer(exchange);
            callback.succeeded();
        } catch (IOException | RuntimeException e) {
            callback.failed(e);
        }
        return true;
    }

    private void answer(Exchange exchange) throws IOException {
        try {
            exchange.begin();
            if (exchange.path().startsWith(Api.PREFIX)) {
                api.handle(exchange);
            } else if (!exchange.method().equals("GET")) {
                throw new Refusal(HttpStatus.METHOD_NOT_ALLOWED_405, "This page can only be read.");
            } else if (exchange.path().startsWith(Link.PREFIX)) {
                linkPages.handle(exchange);
            } else {
                Assets.handle(exchange);
            }
        } catch (RuntimeException e) {
            log(e);
            if (exchange.response().isCommitted()) {
                throw e;
            }
            sendProblem(exchange, e);
        }
    }

    /** Nobody else learns why a download was cut, or a link did not work. It leaves out the address, which may have a token. */
    private static void log(RuntimeException failure) {
        if (failure instanceof ShardproofException known) {
            if (HttpStatus.isServerError(statusOf(known.code()))) {
                LOG.log(
                        System.Logger.Level.WARNING,
                        "a request to the file browser failed: " + RawNames.printable(known.getMessage()));
            }
        } else if (!(failure instanceof Refusal)) {
            LOG.log(System.Logger.Level.ERROR, "a request to the file browser failed", failure);
        }
    }

    private static void sendProblem(Exchange exchange, RuntimeException failure) throws IOException {
        int status = HttpStatus.INTERNAL_SERVER_ERROR_500;
        String problem = "the gateway has failed; its log says why";
        if (failure instanceof Refusal refusal) {
            status = refusal.status();
            problem = String.valueOf(refusal.getMessage());
        } else if (failure instanceof ShardproofException known) {
            status = statusOf(known.code());
            problem = known.getMessage();
        }
        exchange.begin();
        exchange.response().setStatus(status);
        if (exchange.path().startsWith(Api.PREFIX)) {
            exchange.send(Map.of("error", problem));
        } else {
            // The storage's own words name blobbers, and the folders above a link.
            LinkPages.sendProblem(
                    exchange, HttpStatus.isServerError(status) ? "This cannot be read now. Try again later." : problem);
        }
    }

    private static int statusOf(ErrorCode code) {
        return switch (code) {
            case INVALID_PARAMETERS, INVALID_OPERATION, LIMIT_EXCEEDED -> HttpStatus.BAD_REQUEST_400;
            case NOT_FOUND -> HttpStatus.NOT_FOUND_404;
            case DUPLICATE_FILE, DIRECTORY_EXISTS, CONFLICT -> HttpStatus.CONFLICT_409;
            case MAX_ALLOCATION_SIZE -> HttpStatus.INSUFFICIENT_STORAGE_507;
            default -> HttpStatus.SERVICE_UNAVAILABLE_503;
        };
    }
}
