package org.shardproof.client.volume.format;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;

/** What one version tells the holder of a share: the last name of its path, what is there if anything, and the relocations. */
public record SharePointer(
        String name, @Nullable Entry entry, @Nullable BlobRef relocations) {
    private static final int FORMAT = 1;

    private record Sealed(ObjectId share, Bytes pointer) {}

    /** The blob with the pointers of all a head's shares, each sealed under its share's key. */
    public static Bytes encodeAll(Head head) {
        return new Encoder()
                .u8(FORMAT)
                .list(head.shares(), (share, out) -> {
                    Grant.idOf(share.key()).encode(out);
                    out.sized(new Bytes(Seal.seal(
                            sealingKey(share.key()), of(share, head).encoded().array())));
                })
                .finish();
    }

    /** Empty if the share is no longer among them. */
    public static Optional<SharePointer> find(Bytes all, Bytes shareKey) {
        ObjectId wanted = Grant.idOf(shareKey);
        List<Sealed> pointers = Decoder.whole(all, in -> {
            in.format(FORMAT);
            return in.list(item -> new Sealed(ObjectId.decode(item), item.sized()));
        });
        return pointers.stream()
                .filter(one -> one.share().equals(wanted))
                .findFirst()
                .map(one -> decode(
                        new Bytes(Seal.open(sealingKey(shareKey), one.pointer().array()))));
    }

    static SharePointer decode(Bytes bytes) {
        return Decoder.whole(
                bytes,
                in -> new SharePointer(
                        in.text(), in.optional(field -> Entry.decode(field.sized())), in.optional(BlobRef::decode)));
    }

    private static SharePointer of(Grant share, Head head) {
        Entry entry = share.entry();
        boolean covered = entry != null && !(share.fileOnly() && entry.isDirectory());
        // The root's attachments hold what has no path, such as objects that were deleted before the share began.
        Entry shown = entry != null && share.path().isRoot() ? entry.attaching(null) : entry;
        return new SharePointer(share.path().name(), covered ? shown : null, head.relocations());
    }

    private static byte[] sealingKey(Bytes shareKey) {
        return Seal.mac(shareKey.array(), Bytes.utf8("pointer").array());
    }

    private Bytes encoded() {
        return new Encoder()
                .text(name)
                .optional(entry, (shared, field) -> field.sized(shared.encoded()))
                .optional(relocations, BlobRef::encode)
                .finish();
    }
}
