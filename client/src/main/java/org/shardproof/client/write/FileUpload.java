package org.shardproof.client.write;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.ledger.ObjectChanges;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;

/** Codes one file and stages a shard on each blobber. The next window is read and coded while the last is sent. */
final class FileUpload {
    private final LocalTree.Entry file;
    private final Connection connection;
    private final Peers peers;
    private final Layout layout;
    private final long shardSize;
    private final MessageDigest fileDigest = Hashes.newSha256();
    private final List<ShardHasher> hashers;

    FileUpload(LocalTree.Entry file, Connection connection, Peers peers) {
        this.file = file;
        this.connection = connection;
        this.peers = peers;
        this.layout = connection.layout();
        this.shardSize = layout.shardSize(file.size());
        this.hashers = Stream.generate(ShardHasher::new).limit(layout.slots()).toList();
    }

    ObjectChanges.StoredFile run(LongConsumer sent) {
        try (InputStream in = Files.newInputStream(file.local())) {
            Object modified = Files.getLastModifiedTime(file.local());
            int windowBytes = ShardReader.blocksPerWindow(layout) * Limits.BLOCK_BYTES;
            Future<?> sending = CompletableFuture.completedFuture(0);
            long offset = 0;
            for (; shardSize - offset > windowBytes; offset += windowBytes) {
                byte[][] window = code(in, offset, windowBytes);
                UploadMeta meta = part(offset);
                Parallel.await(sending);
                sending = peers.parallel()
                        .start(() ->
                                connection.each(member -> member.client().upload(meta, window[member.slot()], true)));
                sent.accept((long) windowBytes * layout.data());
            }
            byte[][] last = code(in, offset, (int) (shardSize - offset));
            expectUnchanged(in.read() < 0 && modified.equals(Files.getLastModifiedTime(file.local())));
            Parallel.await(sending);
            ObjectChanges.StoredFile stored = finish(part(offset), last);
            sent.accept(file.size() - offset * layout.data());
            return stored;
        } catch (IOException e) {
            throw ShardproofException.io("read " + file.local(), e);
        }
    }

    /** Each segment is cut into d equal pieces; the last one's are shorter, and padded with zeros. */
    private byte[][] code(InputStream in, long offset, int length) throws IOException {
        byte[][] shards = new byte[layout.slots()][length];
        long remaining = file.size() - offset * layout.data();
        for (int at = 0; at < length; at += Limits.BLOCK_BYTES) {
            for (int slot = 0; slot < layout.data(); slot++) {
                int count = (int) Math.min(Math.min(Limits.BLOCK_BYTES, length - at), remaining);
                expectUnchanged(in.readNBytes(shards[slot], at, count) == count);
                fileDigest.update(shards[slot], at, count);
                remaining -= count;
            }
        }
        ReedSolomon.of(layout).encode(shards, 0, length);
        // The ledger records every slot's roots, also of a blobber that is down, so that repair can fill it in.
        for (int slot = 0; slot < layout.slots(); slot++) {
            hashers.get(slot).update(shards[slot], 0, length);
        }
        return shards;
    }

    private ObjectChanges.StoredFile finish(UploadMeta meta, byte[][] window) {
        String hash = Hashes.hex(fileDigest.digest());
        List<ShardRoots> roots =
                hashers.stream().map(hasher -> hasher.finish().roots()).toList();
        connection.each(member -> member.client()
                .upload(meta.closing(hash, roots.get(member.slot()), peers.wallet()), window[member.slot()], true));
        return new ObjectChanges.StoredFile(file.remote(), file.size(), hash, roots);
    }

    private UploadMeta part(long offset) {
        return UploadMeta.part(connection.id(), file.remote(), shardSize, file.size(), offset);
    }

    private void expectUnchanged(boolean condition) {
        if (!condition) {
            throw new ShardproofException(
                    ErrorCode.IO_ERROR, "cannot store " + file.local() + ": it changed while it was being read");
        }
    }
}
