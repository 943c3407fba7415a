package org.shardproof.core.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.shardproof.core.Limits;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.merkle.ShardHasher;
import org.shardproof.core.offline.EncodeResult;
import org.shardproof.core.offline.OfflineEncoder;

class StripingTest {
    /** The offline encoder has Greenfield's and Züs's known answers behind it. */
    @Property(tries = 25, seed = "5")
    void thePrimarysPiecesAndRootAreThoseOfTheOfflineEncoder(
            @ForAll @IntRange(min = 1, max = 5) int data, @ForAll @IntRange(max = 700_000) int size)
            throws IOException {
        Layout layout = new Layout(data, 2);
        byte[] file = new byte[size];
        new Random(size).nextBytes(file);
        Path directory = Files.createTempDirectory("striping");
        try {
            EncodeResult encoding = OfflineEncoder.encode(
                    Files.write(directory.resolve("file"), file),
                    layout,
                    (long) data * Limits.BLOCK_BYTES,
                    directory.resolve("out"));
            ShardHasher whole = new ShardHasher(layout.pieceBlocks(Layout.PRIMARY));
            whole.update(file, 0, size);
            byte[][] shards = Striping.split(layout, file);
            ReedSolomon.of(layout).encode(shards, 0, shards[0].length);

            assertThat(whole.finish().roots().integrityRoot()).isEqualTo(encoding.integrityRoot());
            assertThat(Striping.join(layout, shards, size)).isEqualTo(file);
            for (int slot = 0; slot < layout.slots(); slot++) {
                assertThat(directory.resolve("out/" + slot + ".shard")).hasBinaryContent(shards[slot]);
            }
        } finally {
            DurableFiles.deleteTree(directory);
        }
    }
}
