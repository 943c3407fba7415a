package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.stream.Collectors;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.util.StringUtil;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.links.Link;
import org.shardproof.gateway.links.Links;

/** What the holder of a link gets: the file itself, or a folder's page, which needs no script. Nothing names what lies above it. */
final class LinkPages {
    private static final String POLICY =
            "default-src 'none'; style-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("d MMM uuuu, HH:mm 'UTC'", Locale.ENGLISH)
            .withZone(ZoneOffset.UTC);

    private final LiveVolume volume;
    private final Links links;

    /** Apart from the owner's, so that visitors cannot use those up. */
    private final Downloads downloads = new Downloads();

    LinkPages(LiveVolume volume, Links links) {
        this.volume = volume;
        this.links = links;
    }

    void handle(Exchange exchange) throws IOException {
        Link link = require(exchange);
        RemotePath inside = RemotePath.parse("/" + exchange.parameter("path"));
        RemotePath path = inside.isRoot() ? link.path() : link.path().child(inside.relativeTo(RemotePath.ROOT));
        LiveVolume.View view = volume.latest();
        Entry entry = Directories.find(view, view.root(), path);
        if (entry == null) {
            throw new Refusal(HttpStatus.NOT_FOUND_404, "What this link led to has been moved or deleted.");
        } else if (!entry.isDirectory() || exchange.parameter("zip").equals("true")) {
            downloads.send(exchange, view, path, entry, () -> require(exchange));
        } else {
            Page<Row> page = new Listing(view, entry, Listing.Order.NAME, false).page(exchange.parameter("after"));
            send(exchange, nameOf(link, inside), folder(link, inside, entry, page));
        }
    }

    private Link require(Exchange exchange) {
        return links.find(exchange.path().substring(Link.PREFIX.length()))
                .orElseThrow(() -> new Refusal(
                        HttpStatus.NOT_FOUND_404,
                        "This link has expired, was revoked, or was not copied whole. Ask its sender for a new one."));
    }

    static void sendProblem(Exchange exchange, String problem) throws IOException {
        send(exchange, "Not available", "<h1>Not available</h1><p>" + text(problem) + "</p>");
    }

    private static void send(Exchange exchange, String title, String content) throws IOException {
        exchange.set("Content-Security-Policy", POLICY);
        exchange.set("X-Robots-Tag", "noindex");
        String page = new String(Assets.read("files/link.html"), UTF_8).formatted(text(title), content);
        exchange.send("text/html;charset=utf-8", page.getBytes(UTF_8));
    }

    private static String folder(Link link, RemotePath inside, Entry folder, Page<Row> page) {
        String above = "";
        for (RemotePath at = inside; !at.isRoot(); at = at.parent()) {
            above = "<a href=\"%s\"><bdi>%s</bdi></a>%s"
                    .formatted(address(at.parent()), text(nameOf(link, at.parent())), above);
        }
        String rows = page.items().stream().map(row -> row(inside, row)).collect(Collectors.joining());
        String more = page.next().isEmpty()
                ? ""
                : "<p class=\"more\"><a class=\"button\" href=\"%s&amp;after=%s\">Next page</a></p>"
                        .formatted(address(inside), Exchange.encoded(page.next()));
        return String.format(
                Locale.ENGLISH,
                """
                <div class="title"><div><nav class="crumbs" aria-label="Folders above">%s</nav><h1><bdi>%s</bdi></h1>
                <p class="quiet">%,d %s, %s. This link works until %s.</p></div>
                <div class="tools"><a class="button primary" href="%s&amp;zip=true">Download as zip</a></div></div>
                <section><table class="files"><thead><tr><th scope="col">Name</th><th scope="col" class="size">Size</th>
                <th scope="col" class="when">Modified</th></tr></thead><tbody>%s</tbody></table>%s</section>
                """,
                above,
                text(nameOf(link, inside)),
                folder.files(),
                folder.files() == 1 ? "file" : "files",
                Quantities.readableBytes(folder.size()),
                TIME.format(Instant.ofEpochSecond(link.expires())),
                address(inside),
                rows,
                more);
    }

    private static String row(RemotePath folder, Row row) {
        String kind = row.type().name().toLowerCase(Locale.ROOT);
        String name = row.type() == Storage.Type.LINK
                ? "<span class=\"entry link\"><bdi>%s</bdi></span>".formatted(text(row.name()))
                : "<a class=\"entry %s\" href=\"%s\"><bdi>%s</bdi></a>"
                        .formatted(kind, address(folder.child(row.name())), text(row.name()));
        Long modified = row.modified();
        return "<tr><td>%s</td><td class=\"size\">%s</td><td class=\"when\">%s</td></tr>"
                .formatted(
                        name,
                        Quantities.readableBytes(row.size()),
                        modified == null ? "" : TIME.format(Instant.ofEpochMilli(modified)));
    }

    private static String nameOf(Link link, RemotePath inside) {
        RemotePath named = inside.isRoot() ? link.path() : inside;
        return named.isRoot() ? "Files" : named.name();
    }

    private static String address(RemotePath inside) {
        return "?path=" + Exchange.encoded(inside.text());
    }

    /** A direction override would make a program's name look like a document's. */
    private static String text(String raw) {
        return StringUtil.sanitizeXmlString(RawNames.printable(raw));
    }
}
