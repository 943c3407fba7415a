package org.shardproof.client.volume.tree;

import java.util.ArrayList;
import java.util.List;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;

/** Keeps nodes as they are encoded, and counts how many were read and written. */
public final class MemoryNodes implements NodeStore {
    private final List<Bytes> written = new ArrayList<>();
    private int reads;

    /** Refs with different numbers differ. */
    public static BlobRef ref(int number, int size) {
        Place place = new Place(new ObjectId(0, number), 0, size + Seal.OVERHEAD);
        return new BlobRef(new Bytes(new byte[Seal.KEY_BYTES]), size, List.of(new Address(place, 0)));
    }

    @Override
    public BlobRef write(Node node) {
        Bytes encoded = node.encoded();
        written.add(encoded);
        return ref(written.size() - 1, encoded.length());
    }

    @Override
    public Node read(BlobRef ref) {
        reads++;
        return Node.decode(written.get((int) ref.first().pack().low()));
    }

    public int reads() {
        return reads;
    }

    public int writes() {
        return written.size();
    }
}
