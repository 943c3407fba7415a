package org.shardproof.blobber.store;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Uncached;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.Manifest;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.merkle.ValidationTree;
import org.shardproof.core.tree.Content;

/**
 * A stored shard, format 1: its bytes, then every level of its validation tree from the leaves up, then the fixed
 * tree's leaf hashes, then a footer. Reads and proofs use the stored hashes instead of hashing the shard again. The
 * tree's leaves are the manifest. Format 2 is the primary's, whose pieces are longer than a block: before the footer it
 * has its manifest, and the number of blocks in a piece.
 */
public final class ShardFile implements Closeable {
    private static final byte[] MAGIC = "SHRDPRF".getBytes(UTF_8);
    private static final byte FORMAT = 1;
    private static final byte FORMAT_WITH_MANIFEST = 2;
    private static final int FOOTER_BYTES = Long.BYTES + MAGIC.length + 1;

    /** Up to here the fixed tree's 32 KiB would be a large part of the file, and hashing again is quick. */
    private static final long SMALL_BYTES = 1 << 20;

    private static final int STRIPES_AT_ONCE = 256;

    private interface Source {
        void read(ByteBuffer into, long position) throws IOException;
    }

    private final FileChannel channel;
    private final Source cached;
    private final long size;
    private final int pieceBlocks;

    private ShardFile(FileChannel channel, long size, int pieceBlocks) {
        this.pieceBlocks = pieceBlocks;
        this.channel = channel;
        this.cached = (into, position) -> DurableFiles.readFully(channel, into, position);
        this.size = size;
    }

    /** Hashes the first {@code size} bytes of a file as they are on disk, appends the hashes, and syncs. */
    public static ShardRoots seal(Path file, long size, int pieceBlocks) throws IOException {
        try (ShardFile shard = new ShardFile(
                        FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE), size, pieceBlocks);
                Uncached disk = Uncached.open(file, shard.channel, size)) {
            shard.channel.truncate(size);
            ShardHasher.Result hashed = shard.hash(
                    disk::read,
                    (level, index, hash) -> shard.write(hash, shard.nodeOffset(level, index)),
                    (hash, index) -> shard.write(hash, shard.manifestOffset() + index * Hashes.BYTES));
            if (size > SMALL_BYTES) {
                shard.write(concatenated(hashed.fixedTree()), shard.fixedOffset());
            }
            shard.write(shard.footer(), shard.footerOffset());
            DurableFiles.syncOrDelete(shard.channel, file);
            return hashed.roots();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** A file that is cut short or has lost its footer throws {@code SHARD_MISSING}. */
    static ShardFile open(Path file, long size) throws IOException {
        ShardFile plain = new ShardFile(FileChannel.open(file, StandardOpenOption.READ), size, 1);
        try {
            long length = plain.channel.size();
            byte[] end = length > FOOTER_BYTES
                    ? plain.read(length - FOOTER_BYTES - 1, FOOTER_BYTES + 1)
                    : new byte[FOOTER_BYTES + 1];
            ShardFile shard = end[FOOTER_BYTES] == FORMAT_WITH_MANIFEST && end[0] > 1
                    ? new ShardFile(plain.channel, size, end[0])
                    : plain;
            byte[] footer = shard.footer();
            ShardproofException.require(
                    length == shard.footerOffset() + footer.length
                            && Arrays.equals(shard.read(shard.footerOffset(), footer.length), footer),
                    ErrorCode.SHARD_MISSING,
                    end[FOOTER_BYTES] > FORMAT_WITH_MANIFEST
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
        long start = first * Limits.BLOCK_BYTES;
        byte[] data = read(start, (int) Math.min((long) count * Limits.BLOCK_BYTES, size - start));
        return RangeProof.of(data, first, size, (level, index) -> read(nodeOffset(level, index), Hashes.BYTES));
    }

    public byte[] bytes(long offset, int length) {
        return read(offset, length);
    }

    public byte[] manifest(long firstPiece, int count) {
        return read(manifestOffset() + firstPiece * Hashes.BYTES, count * Hashes.BYTES);
    }

    /** The hash of the manifest as it is stored. */
    public String integrityRoot() {
        Manifest manifest = new Manifest();
        for (long at = 0; at < pieces(); at += Piece.HASHES_PER_PAGE) {
            manifest.add(manifest(at, (int) Math.min(Piece.HASHES_PER_PAGE, pieces() - at)));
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
            read(cached, stripes, at * FixedTree.LEAVES + (long) leaf * FixedTree.STRIPE_BYTES);
            if (stripes.position() == stripes.capacity()) {
                out.write(stripes.array());
                stripes.clear();
            }
        }
        out.write(stripes.array(), 0, stripes.position());
        return siblings;
    }

    /** Reads all of the file: whether its bytes have these roots, and its stored hashes are those of its bytes. */
    public boolean isSound(ShardRoots roots) {
        return hashIfStoredRight(() -> {}).filter(roots::equals).isPresent();
    }

    /** The same by the roots that a blobber's tree has. {@code pace} is called for each block. */
    public boolean isSound(Content content, Runnable pace) {
        return hashIfStoredRight(pace)
                .filter(roots -> roots.validationRoot().equals(content.validationRoot())
                        && roots.fixedMerkleRoot().equals(content.fixedMerkleRoot()))
                .isPresent();
    }

    /** Whether one piece would be served with a proof that holds, and is the one in the manifest. */
    public boolean isSoundAt(Content content, long piece) {
        ShardproofException.require(
                piece >= 0 && piece < pieces(),
                ErrorCode.INVALID_PARAMETERS,
                "the shard has " + pieces() + " pieces, from 0");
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
        ShardRoots roots = hash(
                        cached,
                        (level, index, hash) -> {
                            if (!Arrays.equals(hash, read(nodeOffset(level, index), Hashes.BYTES))) {
                                nodesMatch.set(false);
                            }
                            if (level == 0) {
                                pace.run();
                            }
                        },
                        (hash, index) -> {})
                .roots();
        return Optional.of(roots)
                .filter(found -> nodesMatch.get()
                        && integrityRoot().equals(found.integrityRoot())
                        && (size <= SMALL_BYTES || fixedTree().root().equals(found.fixedMerkleRoot())));
    }

    private FixedTree fixedTree() {
        if (size <= SMALL_BYTES) {
            return hash(cached, (level, index, hash) -> {}, (hash, index) -> {}).fixedTree();
        }
        byte[] stored = read(fixedOffset(), FixedTree.LEAVES * Hashes.BYTES);
        return new FixedTree(IntStream.range(0, FixedTree.LEAVES)
                .mapToObj(leaf -> Arrays.copyOfRange(stored, leaf * Hashes.BYTES, (leaf + 1) * Hashes.BYTES))
                .toList());
    }

    private ShardHasher.Result hash(Source source, ValidationTree.Listener nodes, ObjLongConsumer<byte[]> pieces) {
        ShardHasher hasher = new ShardHasher(pieceBlocks, nodes, pieces);
        byte[] buffer = new byte[(int) Math.min(size, 4 * Limits.BLOCK_BYTES)];
        for (long at = 0; at < size; at += buffer.length) {
            int length = (int) Math.min(buffer.length, size - at);
            read(source, ByteBuffer.wrap(buffer, 0, length), at);
            hasher.update(buffer, 0, length);
        }
        return hasher.finish();
    }

    private long nodeOffset(int level, long index) {
        long before = 0;
        for (int lower = 0; lower < level; lower++) {
            before += ValidationTree.width(Limits.blocks(size), lower);
        }
        return size + (before + index) * Hashes.BYTES;
    }

    private long fixedOffset() {
        return size == 0 ? 0 : nodeOffset(Long.SIZE - Long.numberOfLeadingZeros(Limits.blocks(size) - 1), 1);
    }

    private long pieces() {
        return Limits.ceilDiv(Limits.blocks(size), pieceBlocks);
    }

    private long treesEnd() {
        return fixedOffset() + (size > SMALL_BYTES ? FixedTree.LEAVES * Hashes.BYTES : 0);
    }

    private long manifestOffset() {
        return pieceBlocks == 1 ? size : treesEnd();
    }

    private long footerOffset() {
        return treesEnd() + (pieceBlocks == 1 ? 0 : pieces() * Hashes.BYTES);
    }

    private byte[] footer() {
        ByteBuffer footer = pieceBlocks == 1
                ? ByteBuffer.allocate(FOOTER_BYTES)
                : ByteBuffer.allocate(1 + FOOTER_BYTES).put((byte) pieceBlocks);
        return footer.putLong(size)
                .put(MAGIC)
                .put(pieceBlocks == 1 ? FORMAT : FORMAT_WITH_MANIFEST)
                .array();
    }

    private static byte[] concatenated(FixedTree tree) {
        ByteBuffer all = ByteBuffer.allocate(FixedTree.LEAVES * Hashes.BYTES);
        tree.leafHashes().forEach(all::put);
        return all.array();
    }

    private byte[] read(long position, int length) {
        byte[] bytes = new byte[length];
        read(cached, ByteBuffer.wrap(bytes), position);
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
