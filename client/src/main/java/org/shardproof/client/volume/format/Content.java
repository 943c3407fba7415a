package org.shardproof.client.volume.format;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.hash.Hashes;

/** What an entry holds, and how to get at it. */
public sealed interface Content {
    int DIRECTORY = 1;
    int CHUNKS = 2;
    int CONVERTED = 3;
    int LINK = 4;

    /** {@code children} is the tree of its entries by name, or null if it has none. */
    record Directory(@Nullable BlobRef children, Totals totals) implements Content {
        public static final Directory EMPTY = new Directory(null, Totals.NONE);

        @Override
        public void encode(Encoder out) {
            totals.encode(out.u8(DIRECTORY).optional(children, BlobRef::encode));
        }
    }

    /** A file's bytes. {@code hash} is their SHA-256. */
    sealed interface File extends Content {
        long size();

        Bytes hash();
    }

    /** A small file lists its extents, and a large one has a {@code tree} of them by offset. */
    record Chunks(
            long size,
            Bytes hash,
            List<Extent> extents,
            @Nullable BlobRef tree) implements File {
        public Chunks {
            Decoder.expect(extents.isEmpty() || tree == null, "a file has both a list and a tree of chunks");
        }

        @Override
        public void encode(Encoder out) {
            out.u8(CHUNKS).i64(size).raw(hash).list(extents, Extent::encode).optional(tree, BlobRef::encode);
        }
    }

    /** An object that version 0.1.0 stored, or the thumbnail of one. It stays as it was encrypted, under {@code key}. */
    record Converted(long size, Bytes hash, ObjectId object, Bytes key, boolean thumbnail) implements File {
        @Override
        public void encode(Encoder out) {
            object.encode(out.u8(CONVERTED).i64(size).raw(hash));
            out.raw(key).flag(thumbnail);
        }
    }

    /** A symbolic link. */
    record Link(Bytes target) implements Content {
        @Override
        public void encode(Encoder out) {
            out.u8(LINK).sized(target);
        }
    }

    void encode(Encoder out);

    static Content decode(Decoder in) {
        return switch (in.u8()) {
            case DIRECTORY -> new Directory(in.optional(BlobRef::decode), Totals.decode(in));
            case CHUNKS ->
                new Chunks(in.u64(), in.raw(Hashes.BYTES), in.list(Extent::decode), in.optional(BlobRef::decode));
            case CONVERTED ->
                new Converted(in.u64(), in.raw(Hashes.BYTES), ObjectId.decode(in), in.raw(Seal.KEY_BYTES), in.flag());
            case LINK -> new Link(in.sized());
            default -> throw Decoder.unknown();
        };
    }
}
