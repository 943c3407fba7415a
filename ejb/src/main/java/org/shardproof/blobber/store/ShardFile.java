package org.shardproof.blobber.store;

import static org.shardproof.blobber.store.ShardFormat.FOOTER_BYTES;
import static org.shardproof.blobber.store.ShardFormat.MAGIC;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DirectIo;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.UncachedFile;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.Manifest;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.merkle.ValidationTree;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

/** A stored shard, in a {@link ShardFormat}. Reads and proofs use the stored hashes instead of hashing the shard again. */
public final class ShardFile implements Closeable {
    private static final int STRIPES_AT_ONCE = 256;

    private interface Source {
        void read(ByteBuffer into, long position) throws IOException;
    }

    private final FileChannel channel;
    private final Source source;
    private final long size;
    private final ShardFormat format;

    private ShardFile(FileChannel channel, long size, int pieceBlocks) {
        this(channel, (into, position) -> DurableFiles.readFully(channel, into, position), size, pieceBlocks);
    }

    private ShardFile(FileChannel channel, Source source, long size, int pieceBlocks) {
        this.format = new ShardFormat(size, pieceBlocks);
        this.channel = channel;
        this.source = source;
        this.size = size;
    }

    /** Hashes the first {@code size} bytes of a file as they are on disk, appends the hashes, and syncs. */
    public static ShardRoots finalizeShard(Path file, long size, int pieceBlocks) throws IOException {
        try (ShardFile shard = new ShardFile(
                        FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE), size, pieceBlocks);
                DirectIo disk = DirectIo.open(file, shard.channel, size)) {
            shard.channel.truncate(size);
            ShardHasher hasher = shard.format.hasher(shard::write);
            shard.feed(disk::read, hasher);
            ShardRoots roots = shard.format.finish(hasher, shard::write);
            DurableFiles.syncOrDelete(shard.channel, file);
            return roots;
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** A file that is cut short or has lost its footer throws {@code SHARD_MISSING}. */
    static ShardFile open(Path file, long size) throws IOException {
        return withFormat(new ShardFile(FileChannel.open(file, StandardOpenOption.READ), size, 1));
    }

    /** The same, with all that is read taken from the disk itself. */
    static ShardFile openUncached(Path file, long size, ByteBuffer buffer) throws IOException {
        UncachedFile disk = UncachedFile.open(file, buffer);
        return withFormat(new ShardFile(disk.channel(), disk::read, size, 1));
    }

    private static ShardFile withFormat(ShardFile plain) throws IOException {
        try {
            long length = plain.channel.size();
            byte[] end = length > FOOTER_BYTES
                    ? plain.read(length - FOOTER_BYTES - 1, FOOTER_BYTES + 1)
                    : new byte[FOOTER_BYTES + 1];
            ShardFile shard = end[FOOTER_BYTES] == ShardFormat.WITH_MANIFEST && end[0] > 1
                    ? new ShardFile(plain.channel, plain.source, plain.size, end[0])
                    : plain;
            byte[] footer = shard.format.footer();
            ShardproofException.require(
                    length == shard.format.fileLength()
                            && Arrays.equals(shard.read(shard.format.footerOffset(), footer.length), footer),
                    ErrorCode.SHARD_MISSING,
                    end[FOOTER_BYTES] > ShardFormat.WITH_MANIFEST
                                    && Arrays.equals(end, 1 + Long.BYTES, FOOTER_BYTES, MAGIC, 0, MAGIC.length)
                            // It counts as lost all the same, since one rotten bit looks no different.
                            ? "the shard's file is in format " + end[FOOTER_BYTES]
                                    + ", or damaged; this version reads formats 1 and 2"
                            : "the shard's file is damaged");
            return shard;
        } catch (IOException | RuntimeException e) {
            plain.close();
            throw e;
        }
    }

    public RangeProof blocks(long first, int count) {
        byte[] data = read(first * Limits.BLOCK_BYTES, (int) RangeProof.length(size, first, count));
        return RangeProof.of(data, first, size, (level, index) -> read(format.nodeOffset(level, index), Hashes.BYTES));
    }

    public byte[] bytes(long offset, int length) {
        return read(offset, length);
    }

    public byte[] manifest(long firstPiece, int count) {
        return read(format.manifestOffset() + firstPiece * Hashes.BYTES, count * Hashes.BYTES);
    }

    /** The hash of the manifest as it is stored. */
    public Hash integrityRoot() {
        Manifest manifest = new Manifest();
        for (long at = 0; at < format.pieces(); at += Piece.HASHES_PER_PAGE) {
            manifest.add(manifest(at, (int) Math.min(Piece.HASHES_PER_PAGE, format.pieces() - at)));
        }
        return manifest.integrityRoot();
    }

    /** Writes a leaf of the fixed tree, which has a stripe of every block, and returns its siblings. */
    public List<byte[]> copyLeaf(int leaf, OutputStream out) throws IOException {
        List<byte[]> siblings = fixedTree().proof(leaf);
        long length = FixedTree.leafLength(size, leaf);
        ByteBuffer stripes = ByteBuffer.allocate((int) Math.min(length, STRIPES_AT_ONCE * FixedTree.STRIPE_BYTES));
        for (long at = 0; at < length; at += FixedTree.STRIPE_BYTES) {
            stripes.limit(stripes.position() + (int) Math.min(FixedTree.STRIPE_BYTES, length - at));
            read(source, stripes, at * FixedTree.LEAVES + (long) leaf * FixedTree.STRIPE_BYTES);
            if (stripes.position() == stripes.capacity()) {
                out.write(stripes.array());
                stripes.clear();
            }
        }
        out.write(stripes.array(), 0, stripes.position());
        return siblings;
    }

    public ProbeAnswer answer(Probe probe) {
        if (probe.leaf() == Probe.WHOLE) {
            return ProbeAnswer.of(blocks(probe.firstBlock(), probe.blocks()));
        }
        ByteBuffer stripes = ByteBuffer.allocate(probe.length());
        for (long block = probe.firstBlock(); stripes.position() < stripes.capacity(); block++) {
            stripes.limit(Math.min(stripes.capacity(), stripes.position() + FixedTree.STRIPE_BYTES));
            read(source, stripes, block * Limits.BLOCK_BYTES + (long) probe.leaf() * FixedTree.STRIPE_BYTES);
        }
        return new ProbeAnswer(ProbeAnswer.Status.SERVED, fixedTree().proof(probe.leaf()), stripes.array());
    }

    /** Whether a probe of those blocks, for any leaf or for all their bytes, would get a right answer. */
    public boolean isSoundIn(ShardContent content, long first, int count) {
        int step = Math.min(count, Probe.BYTES_PER_REQUEST / Limits.BLOCK_BYTES);
        return fixedTree().root().equals(content.fixedMerkleRoot())
                && LongStream.iterate(first, block -> block < first + count, block -> block + step)
                        .allMatch(block -> blocks(block, step).proves(content.validationRoot(), size, block, step));
    }

    /** Reads all of the file: whether its bytes have these roots, and its stored hashes are those of its bytes. */
    public boolean isSound(ShardRoots roots) {
        return hashIfStoredRight(() -> {}).filter(roots::equals).isPresent();
    }

    /** The same by the roots that a blobber's tree has. {@code pace} is called for each block. */
    public boolean isSound(ShardContent content, Runnable pace) {
        return hashIfStoredRight(pace)
                .filter(roots -> roots.validationRoot().equals(content.validationRoot())
                        && roots.fixedMerkleRoot().equals(content.fixedMerkleRoot()))
                .isPresent();
    }

    /** Whether one piece would be served with a proof that holds, and is the one in the manifest. */
    public boolean isSoundAt(ShardContent content, long piece) {
        ShardproofException.require(
                piece >= 0 && piece < format.pieces(),
                ErrorCode.INVALID_PARAMETERS,
                "the shard has " + format.pieces() + " pieces, from 0");
        int pieceBlocks = format.pieceBlocks();
        RangeProof proof = blocks(piece * pieceBlocks, pieceBlocks);
        return proof.proves(content.validationRoot(), size, piece * pieceBlocks, pieceBlocks)
                && Arrays.equals(Hashes.sha256(proof.data()), manifest(piece, 1));
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }

    private Optional<ShardRoots> hashIfStoredRight(Runnable pace) {
        AtomicBoolean nodesMatch = new AtomicBoolean(true);
        ShardRoots roots = hash((level, index, hash) -> {
                    if (!Arrays.equals(hash, read(format.nodeOffset(level, index), Hashes.BYTES))) {
                        nodesMatch.set(false);
                    }
                    if (level == 0) {
                        pace.run();
                    }
                })
                .roots();
        return Optional.of(roots)
                .filter(found -> nodesMatch.get()
                        && integrityRoot().equals(found.integrityRoot())
                        && (!format.storesFixedTree() || fixedTree().root().equals(found.fixedMerkleRoot())));
    }

    private FixedTree fixedTree() {
        if (!format.storesFixedTree()) {
            return hash((level, index, hash) -> {}).fixedTree();
        }
        byte[] stored = read(format.fixedOffset(), FixedTree.LEAVES * Hashes.BYTES);
        return new FixedTree(IntStream.range(0, FixedTree.LEAVES)
                .mapToObj(leaf -> Arrays.copyOfRange(stored, leaf * Hashes.BYTES, (leaf + 1) * Hashes.BYTES))
                .toList());
    }

    private ShardHasher.Result hash(ValidationTree.Listener nodes) {
        ShardHasher hasher = new ShardHasher(format.pieceBlocks(), nodes, (hash, index) -> {});
        feed(source, hasher);
        return hasher.finish();
    }

    private void feed(Source from, ShardHasher hasher) {
        byte[] buffer = new byte[(int) Math.min(size, 4 * Limits.BLOCK_BYTES)];
        for (long at = 0; at < size; at += buffer.length) {
            int length = (int) Math.min(buffer.length, size - at);
            read(from, ByteBuffer.wrap(buffer, 0, length), at);
            hasher.update(buffer, 0, length);
        }
    }

    private byte[] read(long position, int length) {
        byte[] bytes = new byte[length];
        read(source, ByteBuffer.wrap(bytes), position);
        return bytes;
    }

    private static void read(Source source, ByteBuffer into, long position) {
        try {
            source.read(into, position);
        } catch (ClosedChannelException e) {
            // An interrupt closes the channel. That says nothing about the shard, and must not be reported as a loss.
            throw new ShardproofException(ErrorCode.UNAVAILABLE, "reading the shard was interrupted", e);
        } catch (IOException e) {
            throw new ShardproofException(ErrorCode.SHARD_MISSING, "the shard cannot be read: " + e.getMessage(), e);
        }
    }

    private void write(byte[] bytes, long position) {
        try {
            DurableFiles.writeFully(channel, ByteBuffer.wrap(bytes), position);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
