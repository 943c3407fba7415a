package org.shardproof.client.files;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Stores the files of one write to a volume. {@code thumbnail} may be empty. */
public record VolumeTarget(VolumeWrite write, UploadRules rules, byte[] thumbnail) implements VolumeUpload.Target {
    @Override
    public Node read(BlobRef ref) {
        return write.blobs().read(ref);
    }

    @Override
    public BlobRef write(Node node) {
        return write.blobs().write(node);
    }

    @Override
    public void checkNotOvertaken() {
        write.checkNotOvertaken();
    }

    @Override
    public Entry store(LocalFile file, @Nullable Entry earlier) {
        Content.Chunks replaced = earlier != null && earlier.content() instanceof Content.Chunks chunks ? chunks : null;
        try {
            try {
                return read(file, replaced);
            } catch (TooFewShardsException e) {
                // The list of the earlier file's chunks is lost, and storing it anew is the remedy.
                write.checkNotPruned();
                return read(file, null);
            }
        } catch (IOException e) {
            throw ShardproofException.io("read " + file.local(), e);
        }
    }

    /** Reads the stream to its end, which is the file's time. */
    public Entry store(InputStream in, RemotePath path) throws IOException {
        return entry(
                write.contents().store(in, null, false),
                path,
                write.reader().clients().clock().instant());
    }

    /** A put of the same file again is how people restore a lost one, so what it keeps of that is read back. */
    private Entry read(LocalFile file, Content.@Nullable Chunks replaced) throws IOException {
        try (InputStream in = Files.newInputStream(file.local())) {
            boolean readBack = !rules.sync() && replaced != null && replaced.size() == file.size();
            Content.Chunks content = write.contents().store(in, replaced, readBack);
            if (content.size() != file.size()
                    || !Files.getLastModifiedTime(file.local()).toInstant().equals(file.modified())) {
                throw new ShardproofException(
                        ErrorCode.IO_ERROR, "cannot store " + file.local() + ": it changed while it was being read");
            }
            return entry(content, file.remote(), file.modified());
        }
    }

    private Entry entry(Content.Chunks content, RemotePath path, Instant modified) throws IOException {
        Entry file = Entry.of(content, modified, MediaTypes.of(path));
        return thumbnail.length == 0
                ? file
                : Directories.withThumbnail(
                        this, file, write.contents().store(new ByteArrayInputStream(thumbnail), null, false));
    }
}
