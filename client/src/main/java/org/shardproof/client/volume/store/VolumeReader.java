package org.shardproof.client.volume.store;

import java.time.Instant;
import java.util.List;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.PackReader;

/** One operation's reads of a volume, by its owner. */
public final class VolumeReader {
    private final ReadSession session;
    private final VolumeKeys keys;
    private final BlobReader blobs;
    private final LatestReader<VolumeState> states;

    public VolumeReader(ReadSession session, VolumeKeys keys) {
        this.session = session;
        this.keys = keys;
        this.blobs = new BlobReader(new PackReader(session), this::latest);
        this.states = new LatestReader<>(
                session.objects(),
                this::load,
                state -> blobs.useRelocations(state.head().relocations()));
    }

    public ObjectTree objects() {
        return session.objects();
    }

    public NodeClients clients() {
        return session.clients();
    }

    public VolumeKeys keys() {
        return keys;
    }

    /** Call it after a state has been read, which says where moved blobs are. */
    public BlobReader blobs() {
        return blobs;
    }

    /** As of the start of this operation, or later. */
    public VolumeState current() {
        return states.current();
    }

    public VolumeState latest() {
        return states.latest();
    }

    public VolumeState at(VerifiedTree tree) {
        return states.at(tree);
    }

    /** The kept versions from {@code first} to {@code last}, oldest first. */
    public List<VersionRecord> versions(long first, long last) {
        return Catalog.heads(objects().read(tree -> Catalog.names(tree, first, last))).stream()
                .map(name -> VersionRecord.open(name, keys))
                .toList();
    }

    /** A prune may have replaced the head of the latest version, so that one is not read by its record. */
    public Entry rootOf(VersionRecord version) {
        VolumeState state = current();
        if (version.number() == state.number()) {
            return state.root();
        }
        try {
            return Head.decode(blobs.blob(version.head())).root();
        } catch (TooFewShardsException e) {
            return rootOf(versions(version.number(), version.number()).stream()
                    .filter(now -> now.revision() > version.revision())
                    .findFirst()
                    .orElseThrow(() -> e));
        }
    }

    /** The ledger's, so that a wrong clock on one machine neither misdates a version nor ends a lease. */
    public Instant time() {
        return Instant.ofEpochSecond(
                clients().ledger().chain().account(clients().wallet().id()).time());
    }

    private VolumeState load(List<VersionName> names) {
        return Catalog.heads(names).stream()
                .map(name -> VersionRecord.open(name, keys))
                .map(record -> new VolumeState(names, record, Head.decode(blobs.unmovedBlob(record.head()))))
                .findFirst()
                .orElse(VolumeState.EMPTY);
    }
}
