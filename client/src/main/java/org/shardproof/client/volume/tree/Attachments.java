package org.shardproof.client.volume.tree;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;

/** Finds and replaces entries that no path leads to: an entry's attachments, and what lies below those. Their names may be any bytes. */
public final class Attachments {
    private Attachments() {}

    public static @Nullable Entry find(NodeReader nodes, Entry owner, List<Bytes> names) {
        Entry found = Directories.attachment(nodes, owner, names.get(0));
        for (Bytes name : names.subList(1, names.size())) {
            found = Directories.child(nodes, found, name);
        }
        return found;
    }

    /** Returns the new owner. Directories on the way are made, and go with their last entry unless they have a time or extensions. */
    public static Entry update(NodeStore nodes, Entry owner, List<Bytes> names, Directories.Change change) {
        Entry before = Directories.attachment(nodes, owner, names.get(0));
        Entry after = below(nodes, before, names.subList(1, names.size()), change);
        return Objects.equals(before, after)
                ? owner
                : owner.attaching(new TreeEdit(nodes, owner.attachments())
                        .set(names.get(0), after == null ? null : after.encoded())
                        .finish());
    }

    private static @Nullable Entry below(
            NodeStore nodes, @Nullable Entry found, List<Bytes> names, Directories.Change change) {
        if (names.isEmpty()) {
            return change.apply(found);
        }
        Entry before = Directories.child(nodes, found, names.get(0));
        Entry made = new DirectoryEdit(nodes, requireNonNullElse(found, Entry.EMPTY_DIRECTORY))
                .set(names.get(0), before, below(nodes, before, names.subList(1, names.size()), change))
                .finish();
        return made.equals(Entry.EMPTY_DIRECTORY) ? null : made;
    }
}
