package org.shardproof.gateway.browser;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.UploadLimit;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.links.Link;
import org.shardproof.gateway.links.Links;

/** The calls that the pages make. They are no public interface. */
final class Api {
    static final String PREFIX = "/api/";

    record Who(String accessKey, RemotePath path, Access access) {}

    /** {@code hash} and {@code mediaType} are a file's. */
    record Details(Row entry, String hash, String mediaType) {}

    record Names(List<String> names) {}

    /** {@code expires} is in Unix milliseconds. */
    record ShownLink(String token, RemotePath path, long expires, String url) {}

    private final BrowsedVolume volume;
    private final Links links;
    private final UploadLimit uploads;
    private final Sessions sessions;
    private final String publicUrl;
    private final Downloads downloads = new Downloads();

    Api(BrowsedVolume volume, Links links, UploadLimit uploads, Sessions sessions, String publicUrl) {
        this.volume = volume;
        this.links = links;
        this.uploads = uploads;
        this.sessions = sessions;
        this.publicUrl = publicUrl;
    }

    void handle(Exchange exchange) throws IOException {
        String call = exchange.method() + " " + exchange.path().substring(PREFIX.length());
        String token = exchange.header(Sessions.TOKEN);
        if (call.equals("GET content")) {
            AccessKey key = sessions.require(exchange, token.isEmpty() ? exchange.parameter("token") : token);
            RemotePath path = readable(exchange, key);
            LiveVolume.View view = volume.at(exchange.number("at"));
            downloads.send(exchange, view, path, entry(view, key, path), () -> sessions.requireInForce(key));
            return;
        }
        // Another site can have a browser send a header only if this server agrees, and it never does.
        Refusal.forbidUnless(!token.isEmpty(), "only the file browser's own pages can make this call");
        exchange.send(
                call.equals("POST login")
                        ? Map.of("token", sessions.logIn(exchange))
                        : answer(call, exchange, sessions.require(exchange, token)));
    }

    private Object answer(String call, Exchange exchange, AccessKey key) throws IOException {
        return switch (call) {
            case "GET session" -> new Who(key.accessKey(), key.path(), key.access());
            case "GET entry", "GET list", "GET search", "POST existing" -> read(call, exchange, key);
            case "GET history" ->
                new Timeline(volume, readable(exchange, key))
                        .changes(exchange.parameter("after"), key.mayRead(RemotePath.ROOT));
            case "GET deleted" -> new Timeline(volume, readable(exchange, key)).deleted(exchange.parameter("after"));
            case "GET margin" -> volume.margin(readable(exchange, key), exchange.number("at"));
            case "GET links" -> visibleLinks(key).map(this::shown).toList();
            case "POST link" -> link(exchange, key);
            case "POST upload" -> upload(exchange, key);
            default -> {
                act(call, exchange, key);
                yield Map.of();
            }
        };
    }

    private Object read(String call, Exchange exchange, AccessKey key) throws IOException {
        RemotePath path = readable(exchange, key);
        LiveVolume.View view = volume.at(exchange.number("at"));
        Entry entry = entry(view, key, path);
        String after = exchange.parameter("after");
        return switch (call) {
            case "GET list" ->
                new Listing(
                                view,
                                entry,
                                order(exchange),
                                exchange.parameter("descending").equals("true"))
                        .page(after);
            case "GET search" -> Search.in(view, entry, exchange.parameter("text"), after);
            case "POST existing" ->
                exchange.json(Names.class, Exchange.JSON_BYTES).names().stream()
                        .filter(name -> exists(view, entry, name))
                        .toList();
            default ->
                new Details(
                        Row.of(path.name(), entry),
                        entry.content() instanceof Content.File file
                                ? Hashes.hex(file.hash().array())
                                : "",
                        Downloads.typeOf(path));
        };
    }

    private void act(String call, Exchange exchange, AccessKey key) {
        Edits edits = new Edits(volume, key);
        switch (call) {
            case "POST logout" -> sessions.logOut(exchange);
            case "POST folder" -> edits.makeFolder(readable(exchange, key));
            case "POST delete" -> edits.delete(readable(exchange, key));
            case "POST move" -> edits.move(readable(exchange, key), RemotePath.parse(exchange.parameter("to")));
            case "POST restore" -> edits.restore(readable(exchange, key), exchange.number("at"));
            case "POST revoke" ->
                visibleLinks(key)
                        .filter(link -> link.token().equals(exchange.parameter("link")))
                        .forEach(links::revoke);
            default -> throw new Refusal(HttpStatus.NOT_FOUND_404, "there is no such call");
        }
    }

    @SuppressWarnings("try")
    private List<String> upload(Exchange exchange, AccessKey key) throws IOException {
        RemotePath folder = readable(exchange, key);
        boolean replace = exchange.parameter("replace").equals("true");
        Edits edits = new Edits(volume, key);
        edits.requireMayAdd(folder);
        if (replace) {
            edits.requireMayReplaceIn(folder);
        }
        try (UploadLimit.Permit ignored = uploads.acquire()) {
            return new Upload(volume.live(), folder, replace, () -> sessions.requireInForce(key))
                    .receive(exchange.body());
        }
    }

    private ShownLink link(Exchange exchange, AccessKey key) {
        RemotePath path = readable(exchange, key);
        LiveVolume.View view = volume.live().latest();
        ShardproofException.require(
                !(Directories.require(view, view.root(), path).content() instanceof Content.Link),
                ErrorCode.INVALID_PARAMETERS,
                "a symbolic link has nothing to download");
        return shown(links.create(path, Duration.ofSeconds(exchange.number("seconds")), key.accessKey()));
    }

    private Stream<Link> visibleLinks(AccessKey key) {
        return links.list().stream()
                .filter(link -> key.mayChange(RemotePath.ROOT) || link.maker().equals(key.accessKey()));
    }

    private ShownLink shown(Link link) {
        return new ShownLink(link.token(), link.path(), link.expires() * 1000, link.url(publicUrl));
    }

    private static RemotePath readable(Exchange exchange, AccessKey key) {
        RemotePath path = RemotePath.parse(exchange.parameter("path"));
        Refusal.forbidUnless(key.mayRead(path), "this key reaches only " + key.path());
        return path;
    }

    /** A key's own folder is made by its first upload. */
    private static Entry entry(LiveVolume.View view, AccessKey key, RemotePath path) {
        return path.equals(key.path())
                ? requireNonNullElse(Directories.find(view, view.root(), path), Entry.EMPTY_DIRECTORY)
                : Directories.require(view, view.root(), path);
    }

    private static boolean exists(NodeReader nodes, Entry folder, String names) {
        Entry found = folder;
        for (String name : names.split("/", Limits.PATH_DEPTH)) {
            found = Directories.child(nodes, found, Bytes.utf8(name));
        }
        return found != null;
    }

    private static Listing.Order order(Exchange exchange) {
        return switch (exchange.parameter("sort")) {
            case "size" -> Listing.Order.SIZE;
            case "modified" -> Listing.Order.MODIFIED;
            default -> Listing.Order.NAME;
        };
    }
}
