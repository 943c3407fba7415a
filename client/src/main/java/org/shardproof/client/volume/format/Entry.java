package org.shardproof.client.volume.format;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A file, a directory or a symbolic link. Its name is its key in its parent.
 *
 * @param attachments a tree of further entries that go where this one goes, such as its thumbnail
 * @param extensions its {@link Metadata}, which holds no {@link BlobRef}
 */
public record Entry(
        Content content,
        @Nullable Instant modified,
        String mediaType,
        @Nullable BlobRef attachments,
        Bytes extensions) {
    public static final Entry EMPTY_DIRECTORY = of(Content.Directory.EMPTY, null, "");

    /** The name of that attachment. */
    public static final Bytes THUMBNAIL = Bytes.utf8("thumbnail");

    private static final int NANOS_PER_SECOND = 1_000_000_000;

    public static Entry of(Content content, @Nullable Instant modified, String mediaType) {
        return new Entry(content, modified, mediaType, null, Bytes.EMPTY);
    }

    public static Entry decode(Bytes bytes) {
        return Decoder.whole(
                bytes,
                in -> new Entry(
                        Content.decode(in),
                        in.optional(Entry::time),
                        in.text(),
                        in.optional(BlobRef::decode),
                        in.rest()));
    }

    public Bytes encoded() {
        Encoder out = new Encoder();
        content.encode(out);
        return out.optional(
                        modified,
                        (time, field) -> field.i64(time.getEpochSecond()).u32(time.getNano()))
                .text(mediaType)
                .optional(attachments, BlobRef::encode)
                .raw(extensions)
                .finish();
    }

    public boolean isDirectory() {
        return content instanceof Content.Directory;
    }

    /** Null for a file, and for an empty directory. */
    public @Nullable BlobRef children() {
        return content instanceof Content.Directory directory ? directory.children() : null;
    }

    public Totals below() {
        return content instanceof Content.Directory directory ? directory.totals() : Totals.NONE;
    }

    /** A directory's is that of all files below it. */
    public long size() {
        return content instanceof Content.File file ? file.size() : below().bytes();
    }

    /** Itself, or those below it. */
    public long files() {
        return isDirectory() ? below().files() : 1;
    }

    public Entry holding(Content other) {
        return new Entry(other, modified, mediaType, attachments, extensions);
    }

    public Entry dated(@Nullable Instant time) {
        return new Entry(content, time, mediaType, attachments, extensions);
    }

    public Metadata metadata() {
        return Metadata.decode(extensions);
    }

    /** Keeps when it was stored, and the fields of later versions that it has. */
    public Entry with(Metadata other) {
        Metadata own = metadata();
        return extended(new Metadata(own.stored(), other.posix(), other.hardLink(), other.mountPoint(), own.later()));
    }

    /** A file that has the same bytes as the {@code earlier} one at its path keeps that one's date. */
    public Entry storedAt(Instant time, @Nullable Entry earlier) {
        Instant stored = earlier != null
                        && earlier.content instanceof Content.File before
                        && content instanceof Content.File file
                        && before.hash().equals(file.hash())
                ? earlier.metadata().stored()
                : time;
        Metadata own = metadata();
        return extended(new Metadata(stored, own.posix(), own.hardLink(), own.mountPoint(), own.later()));
    }

    private Entry extended(Metadata all) {
        return new Entry(content, modified, mediaType, attachments, all.encoded());
    }

    public Entry attaching(@Nullable BlobRef tree) {
        return new Entry(content, modified, mediaType, tree, extensions);
    }

    private static Instant time(Decoder in) {
        Instant second = in.seconds();
        int nanos = in.u32();
        Decoder.expect(nanos < NANOS_PER_SECOND, "a time is out of range");
        return second.plusNanos(nanos);
    }
}
