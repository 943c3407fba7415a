package org.shardproof.client.volume;

import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.core.tree.RemotePath;

/**
 * One version of a volume, or of the part that a share shows, to read. It stays that version whatever is written meanwhile.
 *
 * @param name the last name of the shared path, or a slash
 */
public record VolumeView(BlobReader blobs, long version, Entry top, String name) {
    /** {@code when} is null for the current version. */
    public static VolumeView of(VolumeReader reader, @Nullable When when) {
        reader.acceptLostHead();
        VolumeState state = reader.current();
        if (when == null) {
            return new VolumeView(reader.blobs(), state.number(), state.root(), RemotePath.ROOT.name());
        }
        return reader.besidePrunes(() -> {
            VersionRecord version = when.resolve(reader);
            return new VolumeView(reader.pastBlobs(), version.number(), reader.rootOf(version), RemotePath.ROOT.name());
        });
    }

    /** {@code secret} is what follows the dot in the ticket. */
    public static VolumeView ofShare(ReadSession session, String secret) {
        return new ShareReader(session, secret).view();
    }

    /** Whether a prune has dropped the version, which would explain why it cannot be read. */
    public boolean wasPruned() {
        return version > 0
                && blobs.packs()
                        .session()
                        .objects()
                        .readLatest(tree -> Catalog.names(tree, version, version))
                        .isEmpty();
    }
}
