package org.shardproof.gateway.browser;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;

/**
 * An entry as the pages show it.
 *
 * @param files itself, or those below it
 * @param modified in Unix milliseconds
 * @param target a symbolic link's
 */
record Row(
        String name,
        Storage.Type type,
        long size,
        long files,
        @Nullable Long modified,
        String target) {
    static Row of(String name, Entry entry) {
        Instant time = entry.modified();
        Long modified = time == null ? null : millis(time);
        if (entry.content() instanceof Content.Link link) {
            return new Row(
                    name, Storage.Type.LINK, 0, 1, modified, link.target().text());
        }
        Storage.Type type = entry.isDirectory() ? Storage.Type.DIRECTORY : Storage.Type.FILE;
        return new Row(name, type, entry.size(), entry.files(), modified, "");
    }

    static Row of(Node.Item item) {
        return of(item.key().text(), Entry.decode(item.value()));
    }

    boolean isDirectory() {
        return type == Storage.Type.DIRECTORY;
    }

    /** A file system can hold times that neither a long nor a browser can. */
    private static long millis(Instant time) {
        long farthest = 8_000_000_000_000L;
        return Math.abs(time.getEpochSecond()) < farthest
                ? time.toEpochMilli()
                : Long.signum(time.getEpochSecond()) * farthest * 1000;
    }
}
