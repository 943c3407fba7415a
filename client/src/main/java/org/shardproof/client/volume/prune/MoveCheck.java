package org.shardproof.client.volume.prune;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Blobs;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Checks a protected volume's relocations before a prune goes by them. A thief's could make the packs that versions need look dead.
 * Nodes are checked as they are marked, since they say what else is needed, and chunks before their old pack is given up.
 */
record MoveCheck(BlobReader blobs) implements LiveBlobs.Listener {
    @Override
    public void marked(BlobRef blob, Address copy, Place place) {
        if (blob.copies().size() > 1
                && !place.equals(copy.place())
                && blobs.packs().find(copy.pack()).isPresent()) {
            requireSame(blob, copy.place(), place);
        }
    }

    /** An original that is lost has been mended, and leaves nothing to compare with. */
    void requireSame(BlobRef blob, Place original, Place moved) {
        Optional<byte[]> before = read(blob, original);
        ShardproofException.require(
                before.isEmpty()
                        || read(blob, moved)
                                .filter(after -> Arrays.equals(before.get(), after))
                                .isPresent(),
                ErrorCode.CORRUPT_DATA,
                "the latest version says that data has moved to where it is not, so no more is pruned; if somebody else"
                        + " has had the key, 'shardproof restore / --at VERSION' puts that right");
    }

    private Optional<byte[]> read(BlobRef blob, Place place) {
        try {
            byte[] plain = new byte[blob.size()];
            Blobs.open(blob, ByteBuffer.wrap(blobs.packs().read(place)), plain);
            return Optional.of(plain);
        } catch (ShardproofException e) {
            if (Decoder.isMalformed(e) || (e instanceof TooFewShardsException shards && shards.isLoss())) {
                return Optional.empty();
            }
            throw e;
        }
    }
}
