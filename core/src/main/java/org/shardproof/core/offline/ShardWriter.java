package org.shardproof.core.offline;

import java.io.IOException;
import java.security.MessageDigest;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.merkle.Manifest;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;

/** Writes one slot's pieces and computes its roots on the way. */
final class ShardWriter {
    private final PendingFile file;
    private final boolean piecesAreBlocks;
    private final ShardHasher hasher = new ShardHasher();
    private final MessageDigest piece = Hashes.newSha256();
    private final Manifest pieces = new Manifest();
    private long length;

    ShardWriter(PendingFile file, Segments segments) {
        this.file = file;
        // Then the hasher's own integrity root is the right one, which saves a pass.
        this.piecesAreBlocks = segments.pieceBytes(segments.size()) == Limits.BLOCK_BYTES;
    }

    PendingFile file() {
        return file;
    }

    void write(byte[] bytes, int count) throws IOException {
        file.write(bytes, 0, count);
        hasher.update(bytes, 0, count);
        if (!piecesAreBlocks) {
            piece.update(bytes, 0, count);
        }
        length += count;
    }

    void endPiece() {
        if (!piecesAreBlocks) {
            pieces.add(piece.digest());
        }
    }

    EncodeResult.Shard finish() throws IOException {
        file.sync();
        ShardRoots roots = hasher.finish().roots();
        return new EncodeResult.Shard(
                length,
                roots.fixedMerkleRoot(),
                roots.validationRoot(),
                piecesAreBlocks ? roots.integrityRoot() : pieces.integrityRoot());
    }
}
