package org.shardproof.client.volume.format;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An entry's extensions: what a file system knows of a file besides its bytes and its time, and when it was stored.
 *
 * @param stored when a file's bytes were stored, which a move or a copy does not change
 * @param mountPoint whether a directory was the top of a mounted file system
 * @param later the fields of later versions, which are kept as they are
 */
public record Metadata(
        @Nullable Instant stored,
        @Nullable Posix posix,
        @Nullable HardLink hardLink,
        boolean mountPoint,
        Bytes later) {
    public static final Metadata NONE = new Metadata(null, null, null, false, Bytes.EMPTY);

    private static final int STORED = 0;
    private static final int POSIX = 1;
    private static final int HARD_LINK = 2;
    private static final int MOUNT_POINT = 3;

    /** {@code mode} has the twelve permission bits. The ids are unsigned. */
    public record Posix(int mode, int uid, int gid) {
        public static final int MODE_BITS = 07777;

        public Posix {
            Decoder.expect((mode & ~MODE_BITS) == 0, "a mode is out of range");
        }
    }

    /**
     * Files are one if they have the same inode below the same directory, which is {@code levels} above each. So the copy of a
     * tree has links of its own, and none into the original.
     */
    public record HardLink(long inode, int levels) {}

    public static Metadata decode(Bytes extensions) {
        return Decoder.whole(
                extensions,
                in -> new Metadata(
                        in.tagged(STORED, Decoder::seconds),
                        in.tagged(POSIX, field -> new Posix(field.u16(), field.i32(), field.i32())),
                        in.tagged(HARD_LINK, field -> new HardLink(field.i64(), field.u16())),
                        in.tagged(MOUNT_POINT, field -> true) != null,
                        in.rest()));
    }

    public Bytes encoded() {
        return new Encoder()
                .tagged(STORED, stored, (time, out) -> out.i64(time.getEpochSecond()))
                .tagged(
                        POSIX,
                        posix,
                        (value, out) -> out.u16(value.mode()).u32(value.uid()).u32(value.gid()))
                .tagged(
                        HARD_LINK,
                        hardLink,
                        (value, out) -> out.i64(value.inode()).u16(value.levels()))
                .tagged(MOUNT_POINT, mountPoint ? this : null, (value, out) -> {})
                .raw(later)
                .finish();
    }

    public Metadata asMountPoint(boolean mounted) {
        return new Metadata(stored, posix, hardLink, mounted, later);
    }
}
