package org.shardproof.network.volume;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.network.volume.ModelTree.Item;

/** Draws writes, each with what it should make of the version that it meets. Few names and contents make them collide. */
final class ModelWrites {
    private static final List<String> DIRECTORIES = List.of("/a", "/b", "/c");
    private static final List<String> FILES = List.of("/e", "/f", "/g", "/h", "/i", "/j", "/k", "/l", "/c");
    private static final int CONTENTS = 24;

    /**
     * @param run returns the number of the version that it made, or 0
     * @param effect from the number of the version that it meets
     * @param source from the same, the number of a version that it needs
     */
    record Write(
            String what,
            ToLongFunction<Storage> run,
            IntFunction<Optional<ModelTree>> effect,
            IntUnaryOperator source) {
        Write(String what, ToLongFunction<Storage> run, IntFunction<Optional<ModelTree>> effect) {
            this(what, run, effect, met -> 0);
        }
    }

    private final Random random;
    private final Supplier<Path> newPath;

    /** By their numbers, from 0. */
    private final List<ModelTree> versions = new ArrayList<>(List.of(ModelTree.EMPTY));

    private final Set<Integer> notUndoable = new HashSet<>(Set.of(0));
    private long stamps = 1_700_000_000;

    ModelWrites(Random random, Supplier<Path> newPath) {
        this.random = random;
        this.newPath = newPath;
    }

    int latest() {
        return versions.size() - 1;
    }

    ModelTree version(long number) {
        return versions.get((int) number);
    }

    /** That write has made the next version. */
    void apply(Write write) {
        versions.add(write.effect()
                .apply(latest())
                .orElseThrow(() -> new AssertionError(write.what() + " was not refused after version " + latest())));
        if (write.what().equals("rollback")) {
            notUndoable.add(latest());
        }
    }

    Write any(List<Long> kept) {
        return switch (random.nextInt(14)) {
            case 0, 1, 2 -> put();
            case 3, 4 -> sync(false);
            case 5, 6 -> sync(true);
            case 7 -> stream();
            case 8, 9 -> remove();
            case 10 -> moveOrCopy(random.nextBoolean());
            case 11 -> rollback();
            default -> restore(anyOf(kept));
        };
    }

    Write put() {
        String path = random.nextInt(4) == 0 ? anyDirectory() + anyOf(FILES) : anyDirectory();
        ModelTree tree = FILES.stream().anyMatch(path::endsWith) ? ModelTree.of(newFile()) : localTree(path);
        Path local = tree.writeTo(newPath.get());
        return new Write(
                "put of " + tree.files().size() + " at " + remote(path),
                storage -> storage.put(local, remote(path), Progress.NONE).version(),
                met -> version(met).with(path, tree));
    }

    private Write sync(boolean deletes) {
        String path = anyDirectory();
        ModelTree tree = localTree(path);
        Path local = tree.writeTo(newPath.get());
        SyncOption[] options = deletes ? new SyncOption[] {SyncOption.DELETE} : new SyncOption[0];
        return new Write(
                "sync " + List.of(options) + " of " + tree.files().size() + " at " + remote(path),
                storage -> storage.sync(local, remote(path), Progress.NONE, options)
                        .version(),
                met -> Optional.of(version(met))
                        .filter(before -> !before.clashes(path, tree.top()))
                        .flatMap(before -> (deletes ? before.without(path) : before).with(path, tree)));
    }

    private Write stream() {
        String path = anyDirectory() + anyOf(FILES);
        Item file = new Item(random.nextInt(CONTENTS), -stamps++);
        return new Write(
                "stream to " + path,
                storage -> storage.put(new ByteArrayInputStream(file.bytes()), path, Progress.NONE)
                        .version(),
                met -> version(met).with(path, ModelTree.of(file)));
    }

    private Write remove() {
        String path = anyPathOf(latest());
        return new Write(
                "rm " + remote(path),
                storage -> storage.remove(remote(path)).version(),
                met -> version(met).at(path).map(found -> version(met).without(path)));
    }

    private Write moveOrCopy(boolean copy) {
        String from = anyPathOf(latest());
        String to = anyDirectory() + anyOf(random.nextBoolean() ? FILES : DIRECTORIES);
        return new Write(
                (copy ? "cp " : "mv ") + remote(from) + " " + to,
                storage -> (copy ? storage.copy(remote(from), to) : storage.move(remote(from), to)).version(),
                met -> version(met)
                        .at(from)
                        .filter(source -> !ModelTree.isWithin(to, from)
                                && version(met).at(to).isEmpty())
                        .flatMap(source -> version(met).with(to, source))
                        .map(copied -> copy ? copied : copied.without(from)));
    }

    private Write restore(long number) {
        String path = anyPathOf(number);
        return new Write(
                "restore of " + remote(path) + " at " + number,
                storage -> storage.history()
                        .restore(remote(path), Long.toString(number))
                        .version(),
                met -> version(number)
                        .at(path)
                        .flatMap(earlier -> version(met).without(path).with(path, earlier)),
                met -> (int) number);
    }

    private Write rollback() {
        return new Write(
                "rollback",
                storage -> storage.rollback().version(),
                met -> notUndoable.contains(met) ? Optional.empty() : Optional.of(version(met - 1)),
                met -> met - 1);
    }

    /** Some of what is stored at that path, and some new files. Now and then they are too many for one node. */
    private ModelTree localTree(String path) {
        ModelTree tree = ModelTree.EMPTY;
        ModelTree stored = version(latest())
                .at(path)
                .filter(found -> found.top().isDirectory())
                .orElse(tree);
        for (String file : stored.files()) {
            Item item = stored.items().get(file);
            tree = random.nextInt(3) == 0 ? tree : add(tree, file, new Item(item.content(), Math.abs(item.stamp())));
        }
        for (int left = random.nextInt(1, 7); left > 0; left--) {
            tree = add(tree, (random.nextBoolean() ? "" : anyOf(DIRECTORIES)) + anyOf(FILES), newFile());
        }
        for (int left = random.nextInt(12) == 0 ? 60 : 0; left > 0; left--) {
            tree = add(tree, "/" + random.nextInt(100) + "w".repeat(240), new Item(0, stamps++));
        }
        return tree;
    }

    private static ModelTree add(ModelTree tree, String path, Item file) {
        return tree.with(path, ModelTree.of(file)).orElse(tree);
    }

    private Item newFile() {
        return new Item(random.nextInt(CONTENTS), stamps++);
    }

    private String anyDirectory() {
        return random.nextInt(3) == 0 ? "" : anyOf(DIRECTORIES) + (random.nextInt(4) == 0 ? anyOf(DIRECTORIES) : "");
    }

    private String anyPathOf(long number) {
        return anyOf(List.copyOf(version(number).items().keySet()));
    }

    private <T> T anyOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String remote(String path) {
        return path.isEmpty() ? "/" : path;
    }
}
