package org.shardproof.client.volume.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.MemoryNodes;

class ExtentEditTest {
    private static final int CHUNK = ContentWriter.CHUNK_BYTES;

    /** The file grows and shrinks, gains holes and loses them, and crosses the size at which it gets a tree. */
    @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
    void aFileHasTheExtentsThatWereSetWhateverItHadBefore(@ForAll long seed) {
        Random random = new Random(seed);
        MemoryNodes nodes = new MemoryNodes();
        Content.Chunks file = write(nodes, null, List.of(), List.of());
        List<Extent> before = List.of();

        for (int round = 0; round < 6; round++) {
            List<Extent> wanted = new ArrayList<>();
            int chunks = random.nextInt(random.nextBoolean() ? 14 : 700);
            double changes = List.of(0.0, 0.01, 0.5).get(random.nextInt(3));
            for (int at = 0; at < chunks; at++) {
                boolean changed = random.nextDouble() < changes;
                if (!changed || random.nextBoolean()) {
                    wanted.add(
                            new Extent((long) at * CHUNK, MemoryNodes.ref(changed ? random.nextInt(1000) : at, CHUNK)));
                }
            }

            file = write(nodes, file.tree(), before, wanted);
            assertThat(extentsOf(nodes, file)).isEqualTo(wanted);

            int writes = nodes.writes();
            assertThat(write(nodes, file.tree(), wanted, wanted)).isEqualTo(file);
            assertThat(nodes.writes()).as("nodes written for no change").isEqualTo(writes);
            before = wanted;
        }
    }

    /** It passes over every other hole, as it must over an earlier file that was cut elsewhere. */
    private static Content.Chunks write(
            MemoryNodes nodes, @Nullable BlobRef tree, List<Extent> earlier, List<Extent> wanted) {
        ExtentEdit edit = new ExtentEdit(nodes, tree, earlier.iterator());
        long size = wanted.isEmpty() ? 0 : wanted.get(wanted.size() - 1).end();
        for (long offset = 0; offset < size; offset += CHUNK) {
            BlobRef chunk = chunkAt(wanted, offset);
            if (chunk != null || offset / CHUNK % 2 == 0) {
                assertThat(edit.earlierAt(offset)).isEqualTo(chunkAt(earlier, offset));
                edit.set(offset, chunk);
            }
        }
        return edit.finish(size, new byte[32]);
    }

    private static @Nullable BlobRef chunkAt(List<Extent> extents, long offset) {
        for (Extent extent : extents) {
            if (extent.offset() == offset) {
                return extent.chunk();
            }
        }
        return null;
    }

    private static List<Extent> extentsOf(MemoryNodes nodes, Content.Chunks file) {
        List<Extent> extents = new ArrayList<>(file.extents());
        new Cursor(nodes, file.tree()).forEachRemaining(item -> extents.add(Extent.of(item)));
        return extents;
    }
}
