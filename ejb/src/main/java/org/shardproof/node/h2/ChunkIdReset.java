package org.shardproof.node.h2;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.MVStoreTool;
import org.shardproof.core.io.DiskSpace;
import org.shardproof.core.io.DurableFiles;

/**
 * H2 2.2 gives each commit a chunk id of 26 bits, and can write no more once they run out, which a ledger reaches within two
 * years. A copy of the file starts again from 1.
 */
final class ChunkIdReset {
    /** Halfway, which leaves room for many tries. */
    static final int DUE_AT = Chunk.MAX_ID / 2;

    private static final int RETRY_AFTER = DUE_AT / 32;
    private static final Logger LOG = Logger.getLogger(ChunkIdReset.class.getName());

    private ChunkIdReset() {}

    /** For a closed file whose latest commit has that number. Returns after how many more to call again. */
    static int ifDue(Path file, int latest) {
        if (latest < DUE_AT) {
            return DUE_AT - latest;
        }
        Path copy = Path.of(file + ".copy");
        try {
            DiskSpace.requireForData(file, Files.size(file));
            MVStoreTool.compact("retry:" + file, "retry:" + copy, false);
            try (FileChannel channel = FileChannel.open(copy, StandardOpenOption.WRITE)) {
                channel.force(true);
            }
            DurableFiles.move(copy, file);
            return DUE_AT;
        } catch (IOException | RuntimeException e) {
            copy.toFile().delete();
            LOG.log(Level.WARNING, "cannot rewrite " + file + ", which it needs in time; is there room for a copy?", e);
            return RETRY_AFTER;
        }
    }
}
