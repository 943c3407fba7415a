package org.shardproof.blobber.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.UncachedFile;
import org.shardproof.core.merkle.FixedTree;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.verify.Probe;
import org.shardproof.core.verify.ProbeAnswer;

class ShardFileTest {
    private static final int BLOCK = Limits.BLOCK_BYTES;

    @TempDir
    private Path directory;

    private Path write(int size) throws IOException {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return Files.write(directory.resolve("shard"), bytes);
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                0,
                1,
                65,
                BLOCK,
                BLOCK + 1,
                3 * BLOCK,
                16 * BLOCK,
                16 * BLOCK + 1,
                21 * BLOCK + 100,
                257 * BLOCK + 100
            })
    void storedHashesProveEveryBlockAndAnyLeaf(int size) throws IOException {
        assertProves(size, 1);
        assertProves(size, 3);
    }

    private void assertProves(int size, int pieceBlocks) throws IOException {
        Path file = write(size);
        ShardHasher expected = new ShardHasher(pieceBlocks);
        expected.update(Files.readAllBytes(file), 0, size);

        ShardRoots roots = ShardFile.finalizeShard(file, size, pieceBlocks);

        assertThat(roots).isEqualTo(expected.finish().roots());
        try (ShardFile shard = ShardFile.open(file, size)) {
            assertThat(shard.isSound(roots)).isTrue();
            assertThat(shard.integrityRoot()).isEqualTo(roots.integrityRoot());
            for (long block = 0; block < Limits.blocks(size); block++) {
                assertThat(shard.blocks(block, 2).proves(roots.validationRoot(), size, block, 2))
                        .as("block %d", block)
                        .isTrue();
            }
            for (int leaf : new int[] {0, 1, 2, 1023}) {
                ByteArrayOutputStream data = new ByteArrayOutputStream();
                List<byte[]> siblings = shard.copyLeaf(leaf, data);
                assertThat(FixedTree.proves(roots.fixedMerkleRoot(), leaf, data.toByteArray(), siblings))
                        .as("leaf %d", leaf)
                        .isTrue();
            }
        }
        if (size > 0) {
            assertAnswersFromDisk(file, size, roots);
        }
    }

    private static void assertAnswersFromDisk(Path file, int size, ShardRoots roots) throws IOException {
        int blocks = (int) Limits.blocks(size);
        try (ShardFile shard = ShardFile.openUncached(file, size, UncachedFile.newBuffer())) {
            for (int leaf : new int[] {0, 1, 1023}) {
                ProbeAnswer answer = shard.answer(new Probe(size, roots.validationRoot(), 0, blocks, leaf));
                assertThat(FixedTree.proves(roots.fixedMerkleRoot(), leaf, answer.data(), answer.hashes()))
                        .isTrue();
            }
            Probe secondHalf = new Probe(size, roots.validationRoot(), blocks / 2, blocks - blocks / 2, Probe.WHOLE);
            assertThat(shard.answer(secondHalf).provesBlocks(secondHalf)).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 17 * BLOCK + 5, 17 * BLOCK + 20_000})
    void aFlippedBitInTheDataOrInEitherTreeIsUnsound(int position) throws IOException {
        Path file = write(17 * BLOCK);
        ShardRoots roots = ShardFile.finalizeShard(file, 17 * BLOCK, 1);
        byte[] bytes = Files.readAllBytes(file);
        bytes[position] ^= 1;

        try (ShardFile shard = ShardFile.open(Files.write(file, bytes), 17 * BLOCK)) {
            assertThat(shard.isSound(roots)).isFalse();
        }
    }

    @Test
    void anInterruptedReadIsNotALostShard() throws IOException {
        Path file = write(BLOCK);
        ShardFile.finalizeShard(file, BLOCK, 1);

        try (ShardFile shard = ShardFile.open(file, BLOCK)) {
            Thread.currentThread().interrupt();
            assertRefused(ErrorCode.UNAVAILABLE, () -> shard.blocks(0, 1));
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void formatOneIsTheBytesTheirHashesAndAFooter() throws IOException {
        Path file = Files.writeString(directory.resolve("shard"), "abc");
        ShardFile.finalizeShard(file, 3, 1);
        byte[] finalized = Files.readAllBytes(file);

        assertThat(Hashes.hex(finalized))
                .isEqualTo("616263" + "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
                        + "0000000000000003" + "53485244505246" + "01");
        assertRefused(
                ErrorCode.SHARD_MISSING,
                () -> ShardFile.open(Files.write(file, Arrays.copyOf(finalized, finalized.length - 1)), 3));
    }
}
