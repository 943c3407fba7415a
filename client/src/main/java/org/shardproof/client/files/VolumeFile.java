package org.shardproof.client.files;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.pack.BlobBatch;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** An entry of a volume, at its path. {@code preloaded} may have its chunks. */
record VolumeFile(
        BlobReader blobs,
        RemotePath path,
        Entry entry,
        @Nullable BlobBatch preloaded) implements StoredFile {
    /** A name comes from whoever wrote the volume, and must not lead out of a download's target. */
    VolumeFile child(Node.Item item) {
        String name = item.key().text();
        Decoder.expect(!name.isEmpty() && name.indexOf('/') < 0, "a name is empty, or has a slash");
        return new VolumeFile(blobs, path.child(name).check(), Entry.decode(item.value()), null);
    }

    @Override
    public boolean isDirectory() {
        return entry.isDirectory();
    }

    @Override
    public long size() {
        return entry.size();
    }

    @Override
    public long entries() {
        return entry.below().files() + entry.below().directories();
    }

    @Override
    public Optional<Instant> modified() {
        return Optional.ofNullable(entry.modified());
    }

    @Override
    public String mediaType() {
        return entry.mediaType();
    }

    @Override
    public Hash hash() {
        return Hash.of(content().hash().array());
    }

    @Override
    public Optional<StoredFile> thumbnail() {
        return Optional.ofNullable(Directories.attachment(blobs, entry, Entry.THUMBNAIL))
                .map(image -> new VolumeFile(blobs, path, image, null));
    }

    @Override
    public void read(long from, long to, ByteSink sink) throws IOException {
        new ContentReader(blobs).read(content(), path, from, to, preloaded, sink);
    }

    @Override
    public Stream<ObjectPart> parts() {
        ContentReader contents = new ContentReader(blobs);
        if (entry.content() instanceof Content.Converted file) {
            ObjectRecord object = contents.objectOf(file, path);
            return Stream.of(new ObjectPart(object.path(), 0, object.actualFileSize()));
        } else if (entry.content() instanceof Content.Chunks file) {
            return contents.extents(file, 0, file.size())
                    .map(extent -> blobs.place(extent.chunk(), extent.chunk().first()))
                    .map(place ->
                            new ObjectPart(place.pack().under(ObjectNames.PACKS), place.offset(), place.length()));
        }
        return Stream.empty();
    }

    private Content.File content() {
        Decoder.expect(entry.content() instanceof Content.File, "a directory stands where a file must");
        return (Content.File) entry.content();
    }
}
