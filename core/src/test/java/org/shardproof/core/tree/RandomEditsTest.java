package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.Parties.ALLOCATION;

import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.ShardRoots;

/** Random commits, applied to the ledger's records, to each slot's tree and to a flat model of paths. */
class RandomEditsTest {
    private static final int SLOTS = 3;
    private static final List<String> NAMES = List.of("a", "a b", "a:b", "\uFF21", "\uD83D\uDE00");

    private enum Kind {
        PUT,
        MKDIR,
        REMOVE,
        COPY,
        MOVE
    }

    private record Change(Kind kind, RemotePath path, RemotePath target, ObjectRecord file) {}

    /** {@code file} is null for a directory. */
    private record Entry(String id, @Nullable ObjectRecord file) {}

    @Property(seed = "1", tries = 30)
    void editedTreesEqualTreesBuiltFromScratch(@ForAll long seed) {
        Random random = new Random(seed);
        Map<RemotePath, Entry> model = new TreeMap<>(Map.of(RemotePath.ROOT, new Entry("", null)));
        MemoryTree<ObjectRecord> records = new MemoryTree<>(
                (path, id, children) -> ObjectRecord.directory(ALLOCATION, SLOTS, false, path, id, children));
        List<MemoryTree<Ref>> slots = Stream.generate(() -> MemoryTree.ofRefs(ALLOCATION))
                .limit(SLOTS)
                .toList();
        for (int commit = 0; commit < 6; commit++) {
            String salt = String.valueOf(commit);
            Function<RemotePath, String> ids = path ->
                    UUID.nameUUIDFromBytes((salt + path).getBytes(UTF_8)).toString();
            List<Change> changes = Stream.generate(() -> draw(random, model))
                    .limit(6)
                    .filter(change -> applyToModel(change, model, ids))
                    .toList();

            records.edit(
                    ids,
                    editor -> changes.forEach(change ->
                            apply(change, editor, id -> change.file().relocated(change.path(), id))));

            assertThat(records.nodes()).containsOnlyKeys(model.keySet());
            for (int i = 0; i < SLOTS; i++) {
                int slot = i;
                slots.get(slot)
                        .edit(
                                ids,
                                editor -> changes.forEach(change -> apply(
                                        change,
                                        editor,
                                        id -> Ref.file(
                                                ALLOCATION,
                                                change.path(),
                                                id,
                                                change.file().content(slot)))));
                Map<RemotePath, Ref> rebuilt = new HashMap<>();
                rebuild(model, RemotePath.ROOT, slot, rebuilt);

                assertThat(slots.get(slot).nodes()).isEqualTo(rebuilt);
                assertThat(records.nodes())
                        .allSatisfy((path, record) -> assertThat(rebuilt.get(path))
                                .returns(record.hash(ALLOCATION, slot), Ref::hash)
                                .returns(record.fileMetaHash(), Ref::fileMetaHash)
                                .returns(record.size(), Ref::size)
                                .returns(record.actualFileSize(), Ref::actualFileSize));
            }
        }
    }

    private static Change draw(Random random, Map<RemotePath, Entry> model) {
        Kind kind = random.nextBoolean() ? Kind.PUT : Kind.values()[random.nextInt(Kind.values().length)];
        RemotePath path = kind == Kind.PUT || kind == Kind.MKDIR
                ? anyPath(random)
                : List.copyOf(model.keySet()).get(random.nextInt(model.size()));
        long size = random.nextInt(4) * 50_000L;
        Supplier<Hash> hash = () -> Hashes.sha3(String.valueOf(random.nextLong()));
        List<ShardRoots> roots = Stream.generate(
                        () -> new ShardRoots(hash.get(), size == 0 ? Hash.NONE : hash.get(), hash.get()))
                .limit(SLOTS)
                .toList();
        return new Change(
                kind,
                path,
                anyPath(random),
                ObjectRecord.file(
                        path,
                        "",
                        size,
                        new CodedContent(2 * size, hash.get(), roots, null),
                        Attributes.NONE.dated(Instant.ofEpochSecond(size).toString())));
    }

    private static RemotePath anyPath(Random random) {
        return new RemotePath(random.ints(1 + random.nextInt(3), 0, NAMES.size())
                .mapToObj(NAMES::get)
                .collect(Collectors.joining("/", "/", "")));
    }

    private static <N extends TreeNode<N>> void apply(Change change, TreeEditor<N> editor, Function<String, N> file) {
        switch (change.kind()) {
            case PUT -> editor.put(change.path(), file);
            case MKDIR -> editor.mkdir(change.path());
            case REMOVE -> editor.remove(change.path());
            case COPY -> editor.copy(change.path(), change.target());
            case MOVE -> editor.move(change.path(), change.target());
        }
    }

    /** Returns false, and changes nothing, if the change is impossible. */
    private static boolean applyToModel(Change change, Map<RemotePath, Entry> model, Function<RemotePath, String> ids) {
        RemotePath path = change.path();
        Predicate<RemotePath> within = other -> other.equals(path) || other.isBelow(path);
        Entry old = model.get(path);
        if (change.kind() == Kind.MKDIR) {
            return makeDirectories(model, path, ids);
        } else if (change.kind() == Kind.PUT) {
            if ((old != null && old.file() == null) || !makeDirectories(model, path.parent(), ids)) {
                return false;
            }
            model.put(path, new Entry(old == null ? ids.apply(path) : old.id(), change.file()));
            return true;
        } else if (change.kind() != Kind.REMOVE) {
            RemotePath target = change.target();
            if (within.test(target) || model.containsKey(target) || !makeDirectories(model, target.parent(), ids)) {
                return false;
            }
            for (RemotePath from : model.keySet().stream().filter(within).toList()) {
                RemotePath to = from.moved(path, target);
                Entry entry = model.get(from);
                model.put(to, change.kind() == Kind.MOVE ? entry : new Entry(ids.apply(to), entry.file()));
            }
        }
        if (change.kind() != Kind.COPY) {
            model.keySet().removeIf(within.and(other -> !other.equals(RemotePath.ROOT)));
        }
        return true;
    }

    private static boolean makeDirectories(
            Map<RemotePath, Entry> model, RemotePath path, Function<RemotePath, String> ids) {
        if (!model.containsKey(path) && makeDirectories(model, path.parent(), ids)) {
            model.put(path, new Entry(ids.apply(path), null));
        }
        return model.containsKey(path) && model.get(path).file() == null;
    }

    private static Ref rebuild(Map<RemotePath, Entry> model, RemotePath path, int slot, Map<RemotePath, Ref> nodes) {
        Entry entry = model.get(path);
        List<Ref> children = model.keySet().stream()
                .filter(other -> other.parent().equals(path))
                .sorted(Comparator.comparing(other -> other.text().getBytes(UTF_8), Arrays::compareUnsigned))
                .map(child -> rebuild(model, child, slot, nodes))
                .toList();
        nodes.put(
                path,
                entry.file() == null
                        ? Ref.directory(ALLOCATION, path, entry.id(), children)
                        : Ref.file(ALLOCATION, path, entry.id(), entry.file().content(slot)));
        return nodes.get(path);
    }
}
