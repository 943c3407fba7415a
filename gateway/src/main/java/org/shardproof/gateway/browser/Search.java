package org.shardproof.gateway.browser;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;

/** Finds the names below a folder that have all the words, whatever their case and accents. Rows are named by their paths from there. */
final class Search {
    private static final Pattern MARKS = Pattern.compile("\\p{M}");

    private final NodeReader nodes;
    private final List<String> words;
    private final List<Row> found = new ArrayList<>();
    private final long deadline = System.nanoTime() + Page.SCAN_TIME.toNanos();
    private String stoppedAt = "";

    private Search(NodeReader nodes, String text) {
        this.nodes = nodes;
        this.words = List.of(folded(text).strip().split("\\s+", -1));
    }

    /** {@code after} is the last path that the page before has looked at. */
    static Page<Row> in(NodeReader nodes, Entry folder, String text, String after) {
        Search search = new Search(nodes, text);
        search.walk(folder, "", after.isEmpty() ? List.of() : List.of(after.split("/", -1)));
        return new Page<>(search.found, search.stoppedAt);
    }

    private void walk(Entry folder, String prefix, List<String> after) {
        Cursor cursor = new Cursor(nodes, folder.children());
        if (!after.isEmpty()) {
            Bytes name = Bytes.utf8(after.get(0));
            Entry begun = Directories.child(nodes, folder, name);
            if (begun != null) {
                walk(begun, prefix + after.get(0) + "/", after.subList(1, after.size()));
            }
            cursor.seekPast(name);
        }
        while (stoppedAt.isEmpty() && cursor.hasNext()) {
            Node.Item item = cursor.next();
            String name = item.key().text();
            Entry entry = Entry.decode(item.value());
            if (words.stream().allMatch(folded(name)::contains)) {
                found.add(Row.of(prefix + name, entry));
            }
            if (found.size() == Page.SIZE || System.nanoTime() - deadline > 0) {
                stoppedAt = prefix + name;
            } else if (entry.isDirectory()) {
                walk(entry, prefix + name + "/", List.of());
            }
        }
    }

    private static String folded(String text) {
        return MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFKD))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }
}
