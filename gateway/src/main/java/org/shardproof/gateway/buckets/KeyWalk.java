package org.shardproof.gateway.buckets;

import java.util.Comparator;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.Limits;
import org.shardproof.core.tree.RemotePath;

/**
 * A bucket's files in the order of their keys, from one on. That is not the order of a walk, since {@code a.b} comes before
 * {@code a/b}. So all that is yet to be read waits in a heap, under the least key that it can yield.
 */
final class KeyWalk extends Lookahead<StoredObject> {
    /** In the order that they take at the same key. */
    private enum Kind {
        TO_READ,
        OBJECT,
        DISPLACED
    }

    /** {@code step} gives the object, or adds to the heap. */
    private record Waiting(String least, Kind kind, Supplier<Optional<StoredObject>> step) {}

    /** All keys below it begin with {@code prefix}. */
    private record Directory(String prefix, RemotePath path, Entry entry) {}

    private final PriorityQueue<Waiting> heap =
            new PriorityQueue<>(Comparator.comparing(Waiting::least, Keys.ORDER).thenComparing(Waiting::kind));
    private final NodeReader nodes;
    private final String from;
    private final Predicate<String> rolledUp;
    private String last = "";

    /** A directory whose prefix is {@code rolledUp} is not read. An empty object with that key stands for all in it. */
    KeyWalk(NodeReader nodes, Entry bucket, String from, Predicate<String> rolledUp) {
        this.nodes = nodes;
        this.from = from;
        this.rolledUp = rolledUp;
        open(new Directory("", RemotePath.ROOT, bucket));
    }

    @Override
    @Nullable
    StoredObject find() {
        for (Waiting next = heap.poll(); next != null; next = heap.poll()) {
            Optional<StoredObject> found = next.step().get();
            if (found.isPresent() && !found.get().key().equals(last)) {
                last = found.get().key();
                return found.get();
            }
        }
        return null;
    }

    private void open(Directory directory) {
        Cursor cursor = new Cursor(nodes, directory.entry().children());
        if (from.startsWith(directory.prefix())) {
            String rest = from.substring(directory.prefix().length());
            addEarlierNames(directory, rest);
            cursor.seekPast(Bytes.utf8(Keys.escape(rest)));
        }
        addNext(directory, cursor);
    }

    /** Those up to where the cursor starts that may still lead to wanted keys. Each begins {@code rest}. */
    private void addEarlierNames(Directory directory, String rest) {
        int slash = Keys.endsNameAtSlash(directory.prefix()) ? rest.indexOf('/') : -1;
        int stop = slash < 0 ? rest.length() : slash + 1;
        int bytes = 0;
        for (int end = 0; end < stop && bytes <= Limits.NAME_BYTES; end = rest.offsetByCodePoints(end, 1)) {
            if (rest.charAt(end) <= '/') {
                addNamed(directory, Keys.nameOf(rest.substring(0, end)));
            }
            if (bytes > Keys.PIECE_BYTES - Integer.BYTES) {
                addNamed(directory, Keys.escape(rest.substring(0, end)) + Keys.CONTINUED);
            }
            bytes += Keys.width(rest.codePointAt(end));
        }
        addNamed(directory, Keys.escape(rest));
    }

    private void addNamed(Directory directory, String name) {
        Entry child = Directories.child(nodes, directory.entry(), Bytes.utf8(name));
        String text = child == null ? null : Keys.textOf(name);
        if (child != null && text != null) {
            add(directory.prefix() + text, directory.path().child(name), child);
        }
    }

    private void addNext(Directory directory, Cursor cursor) {
        while (cursor.hasNext()) {
            Node.Item item = cursor.next();
            String name = item.key().text();
            String text = Keys.textOf(name);
            if (text != null) {
                String key = directory.prefix() + text;
                later(key, () -> {
                    add(key, directory.path().child(name), Entry.decode(item.value()));
                    addNext(directory, cursor);
                });
                return;
            }
        }
    }

    private void add(String key, RemotePath path, Entry entry) {
        if (entry.isDirectory()) {
            boolean continued = path.text().endsWith(Keys.CONTINUED);
            addDirectory(new Directory(continued ? key : key + "/", path, entry), continued);
        } else if (entry.content() instanceof Content.File && isWanted(key) && Keys.fits(key) && !Keys.isFolder(key)) {
            if (Keys.path(key).equals(path)) {
                addObject(key, Kind.OBJECT, entry);
            } else if (Keys.displacedPath(key).equals(path)) {
                addObject(key, Kind.DISPLACED, entry);
            }
        }
    }

    private void addDirectory(Directory directory, boolean continued) {
        String prefix = directory.prefix();
        boolean hasKeys =
                continued || (Keys.isFolder(prefix) && Keys.path(prefix).equals(directory.path()));
        if (!hasKeys || !Keys.fits(prefix) || !(isWanted(prefix) || from.startsWith(prefix))) {
            return;
        }
        boolean folder = !continued && isWanted(prefix);
        if (folder && rolledUp.test(prefix)) {
            addObject(prefix, Kind.OBJECT, KeyTree.EMPTY);
            return;
        }
        later(prefix, () -> {
            Entry marker = folder ? KeyTree.markerOf(nodes, directory.entry()) : null;
            if (marker != null) {
                addObject(prefix, Kind.OBJECT, marker);
            }
            open(directory);
        });
    }

    private void addObject(String key, Kind kind, Entry entry) {
        heap.add(new Waiting(key, kind, () -> Optional.of(StoredObject.decode(key, entry, 0))));
    }

    private void later(String least, Runnable read) {
        heap.add(new Waiting(least, Kind.TO_READ, () -> {
            read.run();
            return Optional.empty();
        }));
    }

    private boolean isWanted(String key) {
        return Keys.ORDER.compare(key, from) >= 0;
    }
}
