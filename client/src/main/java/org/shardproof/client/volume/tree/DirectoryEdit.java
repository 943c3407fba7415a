package org.shardproof.client.volume.tree;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Totals;

/** Changes a directory's entries, in the order of their names, and keeps its totals right. Without a change it writes nothing. */
public final class DirectoryEdit {
    private final NodeStore nodes;
    private final Entry directory;
    private @Nullable TreeEdit children;
    private Totals totals;
    private boolean anew;

    public DirectoryEdit(NodeStore nodes, Entry directory) {
        this.nodes = nodes;
        this.directory = directory;
        this.totals = directory.below();
    }

    /** Reads none of the directory's nodes, and keeps only the entries that are set, changed or not. */
    public static DirectoryEdit anew(NodeStore nodes, Entry directory) {
        DirectoryEdit edit = new DirectoryEdit(nodes, directory.holding(Content.Directory.EMPTY));
        edit.anew = true;
        return edit;
    }

    /** {@code stored} is what the directory has under that name. Null is nothing. */
    public DirectoryEdit set(Bytes name, @Nullable Entry stored, @Nullable Entry after) {
        Entry before = anew ? null : stored;
        if (!Objects.equals(before, after)) {
            if (children == null) {
                children = new TreeEdit(nodes, directory.children());
            }
            children.set(name, after == null ? null : after.encoded());
            totals = before == null ? totals : totals.minus(before);
            totals = after == null ? totals : totals.plus(name, after);
        }
        return this;
    }

    public Entry finish() {
        if (children == null) {
            return directory;
        }
        BlobRef root = children.finish();
        return directory.holding(root == null ? Content.Directory.EMPTY : new Content.Directory(root, totals));
    }
}
