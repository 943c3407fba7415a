package org.shardproof.client.files;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.content.ContentReader;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Extent;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.pack.BlobBatch;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.Limits;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.ByteSink;
import org.shardproof.core.tree.EncryptedSize;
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
        return new VolumeFile(blobs, path.child(name).checkInVolume(), Entry.decode(item.value()), null);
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
    public Metadata metadata() {
        return entry.metadata();
    }

    @Override
    public Optional<String> linkTarget() {
        return entry.content() instanceof Content.Link link
                ? Optional.of(link.target().text())
                : Optional.empty();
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
    public boolean isAuthenticated() {
        return entry.content() instanceof Content.Chunks;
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

    @Override
    public Stream<RemotePath> objects() {
        if (!isDirectory()) {
            return StoredFile.super.objects();
        }
        return StreamSupport.stream(
                        Spliterators.spliteratorUnknownSize(new Cursor(blobs, entry.children()), Spliterator.ORDERED),
                        false)
                .flatMap(item -> child(item).objects());
    }

    @Override
    public long pieces() {
        return Limits.ceilDiv(
                entry.content() instanceof Content.Converted ? EncryptedSize.storedSize(size()) : size(),
                segmentBytes());
    }

    @Override
    public Optional<FilePiece> pieceFrom(long number) {
        if (!(content() instanceof Content.Chunks file)) {
            return objects().findFirst().map(object -> new FilePiece(number, object, number));
        }
        try {
            long from = number * segmentBytes();
            return new ContentReader(blobs)
                    .extents(file, from, file.size())
                    .findFirst()
                    .map(extent -> pieceAt(Math.max(from, extent.offset()), extent));
        } catch (TooFewShardsException e) {
            throw e.of(path);
        }
    }

    /** A chunk is read whole, so every byte of a compressed one counts, and they are shared out evenly among its pieces. */
    private FilePiece pieceAt(long position, Extent extent) {
        Place place = blobs.place(extent.chunk(), extent.chunk().first());
        long offset = place.offset()
                + (position - extent.offset()) * place.length() / extent.chunk().size();
        return new FilePiece(position / segmentBytes(), place.pack().under(ObjectNames.PACKS), offset / segmentBytes());
    }

    private long segmentBytes() {
        return blobs.packs().session().reader().segmentBytes();
    }

    private Content.File content() {
        Decoder.expect(entry.content() instanceof Content.File, "something else stands where a file must");
        return (Content.File) entry.content();
    }
}
