package org.shardproof.node.h2;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.SingleFileStore;

/**
 * Points the header of an H2 file at its latest whole commit, before H2 opens it.
 *
 * <p>H2 writes a commit and then, sometimes, the header. After a crash it follows links from the header, and settles for
 * the last commit that they lead to. A crash between the two writes can break those links, and H2 then silently goes
 * back past commits that were synced. Only its recovery mode searches the whole file, but that mode also reads a
 * damaged page as an empty one, so it is used for the search alone.
 */
final class HeaderRepair extends SingleFileStore {
    private static final int HEADER_BYTES = 4096;

    private HeaderRepair() {
        super(new HashMap<>(Map.of("recoveryMode", 1, "cacheSize", 1)));
    }

    /** Returns the commit's number, or 0 for a file that is in use or cannot be written, which is left as it is. */
    static int apply(Path file) {
        HeaderRepair content = new HeaderRepair();
        try {
            content.open("retry:" + file, false, null);
            // Not before: a store that failed to open has closed itself, and cannot be closed again.
            try {
                return content.repair();
            } finally {
                content.close();
            }
        } catch (MVStoreException e) {
            if (e.getErrorCode() != DataUtils.ERROR_FILE_LOCKED && !(e.getCause() instanceof IOException)) {
                throw e;
            }
            return 0;
        }
    }

    private int repair() {
        MVStore store =
                new MVStore.Builder().fileStore(this).autoCommitDisabled().open();
        try {
            Chunk<?> latest = lastChunk;
            if (latest == null || isReadOnly()) {
                return 0;
            }
            // The commit may have been written by a process that was killed before it synced.
            sync();
            writeFully(null, 0, headerFor(latest));
            sync();
            return latest.id;
        } finally {
            store.closeImmediately();
        }
    }

    /** Two copies of a line of fields with its checksum. Without the mark of a clean shutdown, H2 starts from that commit. */
    private ByteBuffer headerFor(Chunk<?> latest) {
        HashMap<String, Object> fields = new HashMap<>(storeHeader);
        fields.remove("clean");
        fields.putAll(Map.of("block", latest.block, "chunk", latest.id, "version", latest.version));
        StringBuilder text = DataUtils.appendMap(new StringBuilder(), fields);
        DataUtils.appendMap(
                text, "fletcher", DataUtils.getFletcher32(text.toString().getBytes(ISO_8859_1), 0, text.length()));
        byte[] line = (text + "\n").getBytes(ISO_8859_1);
        return ByteBuffer.allocate(2 * HEADER_BYTES).put(0, line).put(HEADER_BYTES, line);
    }
}
