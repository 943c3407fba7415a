package org.shardproof.client.files;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.files.local.LocalFile;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Node;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.pack.BlobReader;

/** Reads a volume's nodes, and stores nothing. What it returns stands in for entries that nobody reads. */
public record DryRunTarget(BlobReader stored) implements VolumeTarget {
    private static final BlobRef NOWHERE = new BlobRef(
            new Bytes(new byte[Seal.KEY_BYTES]),
            1,
            List.of(new Address(new Place(new ObjectId(0, 0), 0, Seal.OVERHEAD), 0)));

    @Override
    public Node read(BlobRef ref) {
        return stored.read(ref);
    }

    @Override
    public BlobRef write(Node node) {
        return NOWHERE;
    }

    @Override
    public Entry store(LocalFile file, @Nullable Entry earlier) {
        file.requireReadable();
        return Entry.of(new Content.Chunks(file.size(), NOWHERE.key(), List.of(), null), file.modified(), "");
    }

    @Override
    public void checkNotOvertaken() {}
}
