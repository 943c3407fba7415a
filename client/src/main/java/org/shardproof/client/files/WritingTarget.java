package org.shardproof.client.files;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.files.local.OpenFile;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.objects.write.MediaTypes;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/** Stores the files of one write to a volume. */
public record WritingTarget(VolumeWrite write, Upload upload) implements VolumeTarget {
    /** Reads the stream to its end, which is the file's time. */
    public static Entry store(VolumeWrite write, InputStream in, RemotePath path, byte[] thumbnail) throws IOException {
        Content.Chunks content = write.contents().store(in, null, false);
        Instant now = write.reader().clients().clock().instant();
        return withThumbnail(write, Entry.of(content, now, MediaTypes.of(path)).storedAt(now, null), thumbnail);
    }

    @Override
    public BlobReader stored() {
        return write.reader().blobs();
    }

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
        Entry made = OpenFile.reading(file, in -> {
            try {
                return store(in, replaced);
            } catch (TooFewShardsException e) {
                // The list of the earlier file's chunks is lost, and storing it anew is the remedy.
                write.checkNotPruned();
                return store(in.rewind(), null);
            }
        });
        return made.storedAt(write.reader().clients().clock().instant(), earlier);
    }

    /** A put of the same file again is how people restore a lost one, so what it keeps of that is read back. */
    private Entry store(OpenFile in, Content.@Nullable Chunks replaced) throws IOException {
        LocalFile file = in.file();
        boolean readBack = !upload.rules().sync() && replaced != null && replaced.size() == file.size();
        Content.Chunks content = write.contents().store(in, replaced, readBack);
        upload.stamps().add(in, Hash.of(content.hash().array()));
        return withThumbnail(
                write,
                Entry.of(content, file.modified(), MediaTypes.of(file.remote())).with(file.metadata()),
                upload.thumbnail());
    }

    private static Entry withThumbnail(VolumeWrite write, Entry file, byte[] image) throws IOException {
        return image.length == 0
                ? file
                : Directories.withThumbnail(
                        write.blobs(), file, write.contents().store(new ByteArrayInputStream(image), null, false));
    }
}
