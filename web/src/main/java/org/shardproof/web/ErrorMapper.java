package org.shardproof.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.ExceptionMapper;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.OutputStream;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.io.Json;

/** Every failure leaves in the shape that a Züs client expects of its route, and no stack trace leaves at all. */
@Provider
public class ErrorMapper implements ExceptionMapper<RuntimeException> {
    private static final Logger LOG = Logger.getLogger(ErrorMapper.class.getName());
    private static final int DRAINED_BYTES = 8 << 20;

    private static final Pattern PLAIN = Pattern.compile("/v1/(file/download|connection/redeem|writemarker/lock)/.*");
    private static final Pattern WITHOUT_CODE =
            Pattern.compile("/v1/(connection/commit|connection/rollback|file/objecttree)/.*");

    private record Bare(String error) {}

    @Context
    private HttpServletRequest request;

    @Context
    private UriInfo uri;

    @Override
    public Response toResponse(RuntimeException exception) {
        drainBody();
        if (exception instanceof ShardproofException failure) {
            return reply(statusOf(failure.code()), failure);
        } else if (exception instanceof WebApplicationException routing) {
            int status = routing.getResponse().getStatus();
            return reply(
                    status,
                    new ShardproofException(
                            status == 404 ? ErrorCode.NOT_FOUND : ErrorCode.INVALID_OPERATION, "no such route"));
        }
        LOG.log(Level.SEVERE, "a request failed unexpectedly", exception);
        return reply(
                500,
                new ShardproofException(
                        ErrorCode.INTERNAL_ERROR, "the node failed unexpectedly; its log has the cause"));
    }

    private int statusOf(ErrorCode code) {
        if (code == ErrorCode.NOT_FOUND && NodeRequest.route(uri).startsWith("/v1/file/objecttree/")) {
            return 404;
        }
        if (code == ErrorCode.TOO_MANY_REQUESTS) {
            return 429;
        }
        if (code == ErrorCode.UNAVAILABLE || code == ErrorCode.TIMED_OUT) {
            return 503;
        }
        return code == ErrorCode.IO_ERROR || code == ErrorCode.INTERNAL_ERROR ? 500 : 400;
    }

    private Response reply(int status, ShardproofException failure) {
        ErrorBody body = ErrorBody.of(failure);
        String route = NodeRequest.route(uri);
        Response.ResponseBuilder reply = Response.status(status)
                .header(Headers.ERROR_CODE, body.code())
                .header("Retry-After", status == 429 ? 1 : null)
                .header("X-Content-Type-Options", "nosniff");
        return PLAIN.matcher(route).matches()
                ? reply.type("text/plain; charset=UTF-8")
                        .entity(body.error().getBytes(UTF_8))
                        .build()
                : reply.type(MediaType.APPLICATION_JSON_TYPE)
                        .entity(Json.bytes(WITHOUT_CODE.matcher(route).matches() ? new Bare(body.error()) : body))
                        .build();
    }

    /** The server closes the connection after an error, and a client that is still sending would miss the reason. */
    private void drainBody() {
        long length = request.getContentLengthLong();
        if (length > 0 && length <= DRAINED_BYTES) {
            try {
                request.getInputStream().transferTo(OutputStream.nullOutputStream());
            } catch (IOException | IllegalStateException | ShardproofException e) {
                LOG.log(Level.FINE, "the client went away", e);
            }
        }
    }
}
