package org.shardproof.gateway.browser;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.eclipse.jetty.http.ByteRange;
import org.eclipse.jetty.http.HttpStatus;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Totals;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RawNames;
import org.shardproof.core.tree.RemotePath;

/** Sends a file, or a folder as a zip. Each is an attachment of a type that cannot run, whatever its name or its stored type says. */
final class Downloads {
    /** What a read holds ahead of its client. */
    private static final long READ_BYTES = 16 << 20;

    /** What a zip remembers of each entry until its end, besides the name. */
    private static final long ZIP_ENTRY_BYTES = 300;

    private static final Map<String, String> PASSIVE_TYPES = Map.ofEntries(
            Map.entry("png", "image/png"),
            Map.entry("jpg", "image/jpeg"),
            Map.entry("jpeg", "image/jpeg"),
            Map.entry("gif", "image/gif"),
            Map.entry("webp", "image/webp"),
            Map.entry("avif", "image/avif"),
            Map.entry("mp4", "video/mp4"),
            Map.entry("webm", "video/webm"),
            Map.entry("mp3", "audio/mpeg"),
            Map.entry("m4a", "audio/mp4"),
            Map.entry("ogg", "audio/ogg"),
            Map.entry("flac", "audio/flac"),
            Map.entry("wav", "audio/wav"));

    private final MemoryBudget memory = new MemoryBudget(
            Math.min(2L << 30, Math.max(3 * READ_BYTES, Runtime.getRuntime().maxMemory() / 5)));

    static String typeOf(RemotePath path) {
        String extension = path.name().substring(path.name().lastIndexOf('.') + 1);
        return PASSIVE_TYPES.getOrDefault(extension.toLowerCase(Locale.ROOT), MediaTypes.UNKNOWN);
    }

    /** {@code requireAccess} throws once the key or the link has ended. */
    void send(Exchange exchange, LiveVolume.View view, RemotePath path, Entry entry, Runnable requireAccess)
            throws IOException {
        OutputStream out = new RevocableOutput(exchange.out(), requireAccess);
        if (entry.content() instanceof Content.File file) {
            memory.holding(Math.min(READ_BYTES, 2 * file.size()), () -> sendFile(exchange, view, path, file, out));
        } else if (entry.isDirectory()) {
            sendZip(exchange, view, path, entry, out);
        } else {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "a symbolic link has nothing to download");
        }
    }

    private static void sendFile(
            Exchange exchange, LiveVolume.View view, RemotePath path, Content.File file, OutputStream out)
            throws IOException {
        String tag = '"' + Hashes.hex(file.hash().array()) + '"';
        long from = 0;
        long to = file.size();
        String range = exchange.header("Range");
        if (range.startsWith("bytes=")
                && !range.contains(",")
                && List.of("", tag).contains(exchange.header("If-Range"))) {
            List<ByteRange> wanted = ByteRange.parse(List.of(range), file.size());
            if (wanted.isEmpty()) {
                exchange.response().setStatus(HttpStatus.RANGE_NOT_SATISFIABLE_416);
                exchange.set("Content-Range", "bytes */" + file.size());
                return;
            }
            from = wanted.get(0).first();
            to = Math.min(to, wanted.get(0).last() + 1);
            exchange.response().setStatus(HttpStatus.PARTIAL_CONTENT_206);
            exchange.set("Content-Range", "bytes " + from + "-" + (to - 1) + "/" + file.size());
        }
        attach(exchange, path.name(), typeOf(path));
        exchange.set("ETag", tag);
        exchange.set("Accept-Ranges", "bytes");
        exchange.set("Content-Length", to - from);
        if (!exchange.isHead()) {
            view.read(file, path, from, to, out::write);
        }
    }

    private void sendZip(Exchange exchange, LiveVolume.View view, RemotePath path, Entry folder, OutputStream out)
            throws IOException {
        Totals below = folder.below();
        long entries = Math.min(Integer.MAX_VALUE, below.files() + below.directories());
        long held = Math.min(READ_BYTES, below.bytes()) + entries * (ZIP_ENTRY_BYTES + below.pathBytes());
        ShardproofException.require(
                memory.canEverHold(held),
                ErrorCode.LIMIT_EXCEEDED,
                "this folder has too many files for one zip; download its folders one by one");
        String name = path.isRoot() ? "files" : path.name();
        attach(exchange, name + ".zip", "application/zip");
        if (!exchange.isHead()) {
            memory.holding(held, () -> FolderZip.write(view, path, folder, name, out));
        }
    }

    /** The plain name is for programs such as curl, which read no other. */
    private static void attach(Exchange exchange, String name, String type) {
        exchange.set("Content-Type", type);
        exchange.set(
                "Content-Disposition",
                "attachment; filename=\"" + name.replaceAll("[^A-Za-z0-9 ._()+,=-]", "_") + "\""
                        + (RawNames.isUtf8(name) ? "; filename*=UTF-8''" + Exchange.encoded(name) : ""));
    }
}
