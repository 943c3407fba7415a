package org.shardproof.client.volume.format;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.tree.RemotePath;

/**
 * A share, as its owner keeps it.
 *
 * @param recipient a wallet's id, or empty for anyone
 * @param fileOnly whether a file was shared, so that a directory which takes its place is not
 * @param entry what is at the path in this version, which spares the next one a search
 */
public record Grant(
        Bytes key,
        RemotePath path,
        String recipient,
        @Nullable Instant expires,
        boolean fileOnly,
        @Nullable Entry entry) {
    static Grant decode(Decoder in) {
        return new Grant(
                in.raw(Seal.KEY_BYTES),
                new RemotePath(in.text()),
                in.text(),
                in.optional(Decoder::seconds),
                in.flag(),
                in.optional(field -> Entry.decode(field.sized())));
    }

    /** What nodes, and the holders of other shares, know a share by. */
    public static ObjectId idOf(Bytes key) {
        return ObjectId.of(Seal.mac(key.array(), Bytes.utf8("id").array()));
    }

    void encode(Encoder out) {
        out.raw(key)
                .text(path.text())
                .text(recipient)
                .optional(expires, (time, field) -> field.i64(time.getEpochSecond()))
                .flag(fileOnly)
                .optional(entry, (shared, field) -> field.sized(shared.encoded()));
    }

    public boolean hasExpired(Instant now) {
        return expires != null && !now.isBefore(expires);
    }

    public Grant showing(@Nullable Entry other) {
        return new Grant(key, path, recipient, expires, fileOnly, other);
    }
}
