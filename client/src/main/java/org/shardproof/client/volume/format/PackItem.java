package org.shardproof.client.volume.format;

import java.util.List;
import java.util.stream.Stream;

/** A blob in a pack's own list: where it lies now, and the address that refs know it by. */
public record PackItem(Kind kind, Bytes key, int size, Place place, Address origin) {
    public enum Kind {
        CHUNK(1),
        /** The first copy of a node, a head or the share pointers. It never shares a pack with another kind. */
        NODE(2),
        /** The second copy, which lies among chunks. */
        SPARE(3);

        private final int code;

        Kind(int code) {
            this.code = code;
        }

        int code() {
            return code;
        }

        static Kind of(int code) {
            return Stream.of(values())
                    .filter(kind -> kind.code == code)
                    .findFirst()
                    .orElseThrow(Decoder::unknown);
        }
    }

    /** For this copy alone. */
    public BlobRef ref() {
        return new BlobRef(key, size, List.of(origin));
    }

    public boolean isMoved() {
        return !origin.place().equals(place);
    }
}
