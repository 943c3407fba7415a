package org.shardproof.network.volume;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.shardproof.core.hash.Hashes;
import org.shardproof.testing.TestFiles;

/** What a version should hold, by path. The top has the empty path, and an edit that must be refused gives nothing. */
record ModelTree(SortedMap<String, Item> items) {
    static final ModelTree EMPTY = of(Item.DIRECTORY);

    /** A file's bytes follow from {@code content}, and its time from {@code stamp}. A stream's is negative: no file has its time. */
    record Item(int content, long stamp) {
        static final Item DIRECTORY = new Item(-1, 0);

        boolean isDirectory() {
            return content < 0;
        }

        byte[] bytes() {
            if (content == 1) {
                // Two chunks, and a hole between them.
                byte[] sparse = Arrays.copyOf(TestFiles.bytes(1, 9000), (2 << 20) + 10);
                sparse[2 << 20] = 1;
                return sparse;
            }
            return content % 3 == 0
                    ? ("line " + content + "\n").repeat(content * content).getBytes(UTF_8)
                    : TestFiles.bytes(content, 12_000 + 1500 * content);
        }
    }

    static ModelTree of(Item top) {
        return new ModelTree(new TreeMap<>(Map.of("", top)));
    }

    Optional<ModelTree> at(String path) {
        SortedMap<String, Item> below = new TreeMap<>();
        items.forEach((name, item) -> {
            if (isWithin(name, path)) {
                below.put(name.substring(path.length()), item);
            }
        });
        return below.isEmpty() ? Optional.empty() : Optional.of(new ModelTree(below));
    }

    ModelTree without(String path) {
        SortedMap<String, Item> left = new TreeMap<>(items);
        left.keySet().removeIf(name -> !name.isEmpty() && isWithin(name, path));
        return new ModelTree(left);
    }

    /** Lays the other over this at that path, and makes the parents. A file and a directory do not replace each other. */
    Optional<ModelTree> with(String path, ModelTree other) {
        Map<String, Item> added = new TreeMap<>();
        for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
            added.put(path.substring(0, slash), Item.DIRECTORY);
        }
        other.items.forEach((name, item) -> added.put(path + name, item));
        if (added.keySet().stream().anyMatch(name -> clashes(name, added.get(name)))) {
            return Optional.empty();
        }
        SortedMap<String, Item> all = new TreeMap<>(items);
        all.putAll(added);
        return Optional.of(new ModelTree(all));
    }

    boolean clashes(String path, Item other) {
        return items.containsKey(path) && items.get(path).isDirectory() != other.isDirectory();
    }

    Item top() {
        return items.get("");
    }

    List<String> files() {
        return items.keySet().stream()
                .filter(name -> !items.get(name).isDirectory())
                .toList();
    }

    /** The files that were added, changed and removed. */
    List<Long> changesSince(ModelTree before) {
        List<String> earlier = before.files();
        List<String> both = files().stream().filter(earlier::contains).toList();
        return List.of(
                (long) files().size() - both.size(),
                both.stream()
                        .filter(name -> !items.get(name).equals(before.items.get(name)))
                        .count(),
                (long) earlier.size() - both.size());
    }

    Path writeTo(Path top) {
        try {
            for (Map.Entry<String, Item> entry : items.entrySet()) {
                Path local = top.resolve("." + entry.getKey()).normalize();
                if (entry.getValue().isDirectory()) {
                    Files.createDirectories(local);
                } else {
                    Files.write(local, entry.getValue().bytes());
                    Files.setLastModifiedTime(
                            local, FileTime.fromMillis(1000 * entry.getValue().stamp()));
                }
            }
            return top;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each path, with the hash of a file's bytes. */
    Map<String, String> hashes() {
        Map<String, String> hashes = new TreeMap<>();
        items.forEach((name, item) -> hashes.put(name, item.isDirectory() ? "" : hash(item.bytes())));
        return hashes;
    }

    /** The same, of a local tree. */
    static Map<String, String> hashesIn(Path top) {
        Map<String, String> hashes = new TreeMap<>();
        try (Stream<Path> all = Files.walk(top)) {
            for (Path local : all.toList()) {
                hashes.put(
                        local.toString().substring(top.toString().length()),
                        Files.isDirectory(local) ? "" : hash(Files.readAllBytes(local)));
            }
            return hashes;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static boolean isWithin(String name, String path) {
        return name.equals(path) || name.startsWith(path + "/");
    }

    private static String hash(byte[] bytes) {
        return Hashes.hex(Hashes.sha256(bytes));
    }
}
