package org.shardproof.blobber.upload;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.core.tree.TreeEditor;

/** One change that an upload session will make to the tree. {@code target} is where a move or a copy goes. */
public record StagedChange(
        Kind kind,
        RemotePath path,
        RemotePath target,
        @Nullable ShardContent content,
        @JsonProperty("details") EntryMetadata metadata) {
    enum Kind {
        PUT,
        MKDIR,
        REMOVE,
        MOVE,
        COPY
    }

    static StagedChange of(Kind kind, RemotePath path, RemotePath target) {
        return new StagedChange(kind, path, target, null, EntryMetadata.of("", "", null));
    }

    /** A change that is staged again, as when a reply was lost, takes the place of the first. */
    static String key(Kind kind, RemotePath path, RemotePath target) {
        return Hashes.sha3(Hashes.join(kind, Hashes.sha3(path.text()), target)).hex();
    }

    public Stream<ShardContent> shards() {
        return Stream.concat(Stream.ofNullable(content), metadata.thumbnailShard().stream());
    }

    public void applyTo(TreeEditor<TreeEntry> tree, SlotTerms terms, long now) {
        TreeEntry existing = tree.find(path);
        EntryMetadata dated =
                metadata.withTimes(existing == null ? now : existing.metadata().createdAt(), now);
        switch (kind) {
            case PUT ->
                tree.put(
                        path,
                        id -> new TreeEntry(Ref.file(terms.allocationId(), path, id, requireNonNull(content)), dated));
            case MKDIR -> {
                tree.mkdir(path);
                if (existing == null) {
                    tree.amend(
                            path,
                            directory -> new TreeEntry(
                                    directory.ref(),
                                    dated.withSeal(directory.metadata().seal())));
                }
            }
            case REMOVE -> tree.remove(path);
            case MOVE -> {
                tree.move(path, target);
                if (terms.encrypted()) {
                    forgetMediaTypes(tree);
                }
            }
            case COPY -> tree.copy(path, target);
        }
    }

    /** They were guessed from the old names, which a conversion to a volume moves the files to be rid of. */
    private void forgetMediaTypes(TreeEditor<TreeEntry> tree) {
        tree.filesAt(target)
                .toList()
                .forEach(file -> tree.amend(
                        file.path(),
                        moved -> new TreeEntry(moved.ref(), moved.metadata().withoutMediaType())));
    }
}
