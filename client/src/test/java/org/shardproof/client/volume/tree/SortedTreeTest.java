package org.shardproof.client.volume.tree;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.Node;

/** {@link TreeEdit}, {@link Cursor} and {@link TreeDiff} agree with a sorted map, and touch few nodes. */
class SortedTreeTest {
    private static final int KEYS = 1500;

    /** With keys as long as S3's, few make a tree of three levels. */
    private static final int KEY_BYTES = 1024;

    private record Tree(@Nullable BlobRef root, NavigableMap<Bytes, Bytes> model) {}

    @Property(tries = 25, seed = "1", shrinking = ShrinkingMode.OFF)
    void anEditGivesWhatTheMapHasAndLeavesTheOldTree(@ForAll long seed) {
        MemoryNodes nodes = new MemoryNodes();

        for (Tree tree : history(nodes, new Random(seed))) {
            assertThat(rest(new Cursor(nodes, tree.root()))).isEqualTo(itemsOf(tree.model()));
            if (tree.root() != null) {
                checkShape(nodes, nodes.read(tree.root()));
            }
        }
    }

    @Property(tries = 15, seed = "2", shrinking = ShrinkingMode.OFF)
    void aCursorFindsAndSeeksAsTheMapDoes(@ForAll long seed) {
        MemoryNodes nodes = new MemoryNodes();
        Random random = new Random(seed);

        for (Tree tree : history(nodes, random)) {
            for (int number : List.of(0, random.nextInt(KEYS), random.nextInt(KEYS), 2 * KEYS)) {
                Bytes key = key(number);
                Bytes floor = Objects.requireNonNullElse(tree.model().floorKey(key), key);

                assertThat(Cursor.find(nodes, tree.root(), key))
                        .isEqualTo(tree.model().get(key));
                assertThat(rest(new Cursor(nodes, tree.root()).seekFloor(key)))
                        .isEqualTo(itemsOf(tree.model().tailMap(floor, true)));
                assertThat(rest(new Cursor(nodes, tree.root()).seekPast(key)))
                        .isEqualTo(itemsOf(tree.model().tailMap(key, false)));
                assertThat(new Cursor(nodes, tree.root()).hasNextBefore(key))
                        .isEqualTo(tree.model().lowerKey(key) != null);
            }
        }
    }

    @Property(tries = 15, seed = "3", shrinking = ShrinkingMode.OFF)
    void aDiffTellsOfEachKeyThatDiffersInOrder(@ForAll long seed) {
        MemoryNodes nodes = new MemoryNodes();
        Random random = new Random(seed);
        List<Tree> trees = history(nodes, random);

        for (Tree before : trees) {
            Tree after = trees.get(random.nextInt(trees.size()));
            SortedSet<Bytes> keys = new TreeSet<>(before.model().keySet());
            keys.addAll(after.model().keySet());
            keys.removeIf(
                    key -> Objects.equals(before.model().get(key), after.model().get(key)));
            List<Bytes> told = new ArrayList<>();

            TreeDiff.run(nodes, before.root(), after.root(), (key, was, is) -> {
                told.add(key);
                assertThat(was).isEqualTo(before.model().get(key));
                assertThat(is).isEqualTo(after.model().get(key));
            });

            assertThat(told).isEqualTo(List.copyOf(keys));
        }
    }

    @Property(tries = 10, seed = "4", shrinking = ShrinkingMode.OFF)
    void oneChangeAndItsDiffTouchAFewNodesAtEachLevel(@ForAll long seed) {
        MemoryNodes nodes = new MemoryNodes();
        Random random = new Random(seed);
        TreeEdit filling = new TreeEdit(nodes, null);
        for (int number = 0; number < 2 * KEYS; number += 2) {
            filling.set(key(number), value(random));
        }
        BlobRef root = requireNonNull(filling.finish());
        int levels = nodes.read(root).level() + 1;
        assertThat(levels).isGreaterThanOrEqualTo(3);

        for (int change = 0; change < 40; change++) {
            int reads = nodes.reads();
            int writes = nodes.writes();
            BlobRef next = new TreeEdit(nodes, root)
                    .set(key(random.nextInt(2 * KEYS)), random.nextBoolean() ? null : value(random))
                    .finish();
            assertThat(nodes.reads() - reads).isLessThanOrEqualTo(2 * levels);
            assertThat(nodes.writes() - writes).isLessThanOrEqualTo(2 * levels);

            reads = nodes.reads();
            TreeDiff.run(nodes, root, next, (key, was, is) -> {});
            assertThat(nodes.reads() - reads).isLessThanOrEqualTo(4 * levels);
            root = requireNonNull(next);
        }
    }

    @Example
    void changesOutOfOrderAreRefused() {
        TreeEdit edit = new TreeEdit(new MemoryNodes(), null).set(key(1), Bytes.EMPTY);

        assertThatThrownBy(() -> edit.set(key(1), null)).hasMessageContaining("ascend");
    }

    /** From the empty tree on. Each edit sets or removes a few keys, or many, or all, of some range. */
    private static List<Tree> history(MemoryNodes nodes, Random random) {
        List<Tree> trees = new ArrayList<>(List.of(new Tree(null, new TreeMap<>())));
        while (trees.size() < 8) {
            Tree last = trees.get(trees.size() - 1);
            NavigableMap<Bytes, Bytes> model = new TreeMap<>(last.model());
            TreeEdit edit = new TreeEdit(nodes, last.root());
            int from = random.nextBoolean() ? 0 : random.nextInt(KEYS);
            int to = random.nextBoolean() ? KEYS : random.nextInt(from, KEYS);
            int stride = List.of(1, 1, 4, 300).get(random.nextInt(4));
            double removals = model.isEmpty() ? 0 : random.nextInt(3) / 2.0;
            for (int number = from; number < to; number += random.nextInt(stride) + 1) {
                Bytes value = random.nextDouble() < removals ? null : value(random);
                edit.set(key(number), value);
                model.compute(key(number), (key, old) -> value);
            }
            trees.add(new Tree(edit.finish(), model));
        }
        return trees;
    }

    /** Each child is listed under its first key, and no node is much above 16 KiB. */
    private static void checkShape(MemoryNodes nodes, Node node) {
        assertThat(node.encoded().length()).isLessThan(20 << 10);
        for (int at = 0; node.level() > 0 && at < node.items().size(); at++) {
            Node child = nodes.child(node.level(), node.items().get(at));
            assertThat(child.items().get(0).key())
                    .isEqualTo(node.items().get(at).key());
            checkShape(nodes, child);
        }
    }

    private static List<Node.Item> rest(Cursor cursor) {
        List<Node.Item> items = new ArrayList<>();
        cursor.forEachRemaining(items::add);
        return items;
    }

    private static List<Node.Item> itemsOf(SortedMap<Bytes, Bytes> model) {
        return model.entrySet().stream()
                .map(entry -> new Node.Item(entry.getKey(), entry.getValue()))
                .toList();
    }

    private static Bytes key(int number) {
        return new Bytes(Arrays.copyOf(new Encoder().u32(number).finish().array(), KEY_BYTES));
    }

    private static Bytes value(Random random) {
        byte[] value = new byte[random.nextInt(random.nextInt(20) == 0 ? 2000 : 4)];
        random.nextBytes(value);
        return new Bytes(value);
    }
}
