package org.shardproof.client.volume;

import java.util.List;
import java.util.Optional;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.SharePointer;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.PackReader;
import org.shardproof.client.volume.store.LatestReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.marker.AuthTicket;

/** Follows a share's pointer, which is all that its holder has. */
final class ShareReader {
    private record Found(long version, SharePointer pointer) {}

    private final Bytes shareKey;
    private final Bytes pointersKey;
    private final BlobReader blobs;
    private final LatestReader<Found> pointers;

    ShareReader(ReadSession session, String secret) {
        AuthTicket.expect(
                !secret.isEmpty(), "the files are encrypted, and the ticket has lost its key, which follows a dot");
        AuthTicket.expect(
                Hashes.isHex(secret, 4 * Seal.KEY_BYTES), "the ticket is malformed; it may have been cut short");
        this.shareKey = new Bytes(Hashes.unhex(secret.substring(0, secret.length() / 2)));
        this.pointersKey = new Bytes(Hashes.unhex(secret.substring(secret.length() / 2)));
        this.blobs = new BlobReader(new PackReader(session), this::catchUp);
        this.pointers = new LatestReader<>(
                session.objects(),
                this::load,
                found -> blobs.useRelocations(found.pointer().relocations()));
    }

    VolumeView view() {
        Found found = pointers.current();
        Entry shared = found.pointer().entry();
        if (shared == null) {
            throw AuthTicket.notCovered();
        }
        return new VolumeView(blobs, found.version(), shared, found.pointer().name());
    }

    private void catchUp() {
        pointers.latest();
    }

    private Found load(List<VersionName> names) {
        Optional<BlobRef> all;
        try {
            all = VolumeState.pointers(names, pointersKey);
        } catch (ShardproofException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_AUTHTICKET, "the key after the ticket's dot is not this volume's", e);
        }
        return all.flatMap(ref -> SharePointer.find(blobs.unmovedBlob(ref), shareKey))
                .map(pointer -> new Found(names.get(0).number(), pointer))
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.INVALID_AUTHTICKET,
                        "the share has been revoked or has expired, or the key after the ticket's dot is not its own"));
    }
}
