package org.shardproof.core.ledger.objects;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/** One thing that a commit does to an allocation's records. A commit's changes apply in order. */
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "op")
@JsonSubTypes({
    @JsonSubTypes.Type(value = ObjectChange.Put.class, name = "put"),
    @JsonSubTypes.Type(value = ObjectChange.Mkdir.class, name = "mkdir"),
    @JsonSubTypes.Type(value = ObjectChange.Touch.class, name = "touch"),
    @JsonSubTypes.Type(value = ObjectChange.Remove.class, name = "remove"),
    @JsonSubTypes.Type(value = ObjectChange.Move.class, name = "move"),
    @JsonSubTypes.Type(value = ObjectChange.Copy.class, name = "copy")
})
public sealed interface ObjectChange {
    void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary);

    record Put(RemotePath path, CodedContent content, Attributes attributes) implements ObjectChange {
        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            content.checkFits(path, layout, primary);
            Optional.ofNullable(attributes.thumbnail()).ifPresent(image -> image.checkFits(path, layout, primary));
            tree.put(path, id -> ObjectRecord.file(path, id, layout.shardSize(content.size()), content, attributes));
        }
    }

    /** A directory that exists keeps its time unless {@code modified} is given. The root has none. */
    record Mkdir(RemotePath path, String modified) implements ObjectChange {
        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            tree.mkdir(path);
            if (!modified.isEmpty() && !path.isRoot()) {
                tree.amend(path, directory -> directory.with(Attributes.NONE.dated(modified)));
            }
        }
    }

    /** Gives a file another time, which no blobber needs to hear of. */
    record Touch(RemotePath path, String modified) implements ObjectChange {
        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            tree.amend(
                    RemotePath.parseTarget(path.text(), false).check(),
                    file -> file.with(file.attributes().dated(modified)));
        }
    }

    /** {@code emptied} is for the last step of a long move, which must not take what another writer has added. */
    record Remove(RemotePath path, boolean emptied) implements ObjectChange {
        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            ShardproofException.require(
                    !emptied || tree.isEmptyDirectory(path),
                    ErrorCode.CONFLICT,
                    "another writer has added to " + path + ", so it is left in place");
            tree.remove(path);
        }
    }

    /** {@code keys} are those of the encrypted files, in order, wrapped for their new paths. */
    record Move(RemotePath from, RemotePath to, List<String> keys) implements ObjectChange {
        public Move(RemotePath from, RemotePath to) {
            this(from, to, List.of());
        }

        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            tree.move(from, to);
            rekey(tree, to, keys);
        }
    }

    record Copy(RemotePath from, RemotePath to, List<String> keys) implements ObjectChange {
        public Copy(RemotePath from, RemotePath to) {
            this(from, to, List.of());
        }

        @Override
        public void applyTo(TreeEditor<ObjectRecord> tree, Layout layout, boolean primary) {
            tree.copy(from, to);
            rekey(tree, to, keys);
        }
    }

    /** A file that kept the key of its old path could never be read again. */
    private static void rekey(TreeEditor<ObjectRecord> tree, RemotePath path, List<String> keys) {
        List<ObjectRecord> files = tree.filesAt(path)
                .filter(file -> file.attributes().isEncrypted())
                .toList();
        ShardproofException.require(
                files.size() == keys.size() && keys.stream().noneMatch(String::isEmpty),
                ErrorCode.INVALID_PARAMETERS,
                "each encrypted file needs its key for its new path");
        Iterator<String> next = keys.iterator();
        files.forEach(file ->
                tree.amend(file.path(), same -> same.with(same.attributes().withKey(next.next()))));
    }
}
