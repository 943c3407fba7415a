package org.shardproof.client.volume;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Grant;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;

/**
 * A volume's shares. Nodes know one only by a random label, and let its holder read any object. What keeps the holder to one path
 * is that each version gives them the keys of that path alone.
 */
public record VolumeShares(Volume volume) {
    private static final int MOST = 1000;

    /** The path that the share's ticket names, at which nothing is stored. */
    public static RemotePath label(Grant share) {
        return RemotePath.ROOT.child(Grant.idOf(share.key()).toString());
    }

    /** From here on, each version has a pointer for it. {@code recipient} is empty for anyone, and {@code expires} null for never. */
    public Grant add(RemotePath path, String recipient, @Nullable Instant expires) {
        Grant share = new Grant(Bytes.randomKey(), path, recipient, expires, false, null);
        volume.edit(write -> write.publish(latest -> {
            Entry entry = Directories.require(write.blobs(), latest.root(), path);
            List<Grant> shares = new ArrayList<>(inForce(latest));
            ShardproofException.require(
                    shares.size() < MOST, ErrorCode.LIMIT_EXCEEDED, "a volume has at most " + MOST + " shares");
            shares.add(new Grant(share.key(), path, recipient, expires, !entry.isDirectory(), entry));
            return Draft.of(latest.head().withShares(shares));
        }));
        return share;
    }

    /** What follows the dot in a ticket: the share's key, and the key that all holders find the pointers with. */
    public String secret(Grant share) {
        return Hashes.hex(share.key().array())
                + Hashes.hex(volume.reader().keys().pointers().array());
    }

    public List<Grant> list() {
        return inForce(volume.reader().current());
    }

    /** No later version has a pointer for them. */
    public void remove(List<Grant> ended) {
        Set<Bytes> keys = ended.stream().map(Grant::key).collect(Collectors.toSet());
        volume.editWithoutPruning(write -> write.publish(latest -> {
            write.useReserve();
            return Draft.of(latest.head()
                    .withShares(latest.head().shares().stream()
                            .filter(share -> !keys.contains(share.key()))
                            .toList()));
        }));
    }

    private List<Grant> inForce(VolumeState state) {
        Instant now = volume.reader().time();
        return state.head().shares().stream()
                .filter(share -> !share.hasExpired(now))
                .toList();
    }
}
