package org.shardproof.client.volume.store;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.pack.BlobCache;
import org.shardproof.client.volume.pack.BlobReader;
import org.shardproof.client.volume.pack.PackReader;
import org.shardproof.client.volume.tree.Relocations;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** One operation's reads of a volume, by its owner. */
public final class VolumeReader {
    /** The search for a head that can be read ends after so many that are only out of reach. */
    private static final int HEADS_IN_AN_OUTAGE = 3;

    private final ReadSession session;
    private final VolumeKeys keys;
    private final BlobReader blobs;
    private final LatestReader<VolumeState> states;
    private volatile boolean acceptsLostHead;
    private volatile @Nullable BlobReader pastBlobs;

    public VolumeReader(ReadSession session, VolumeKeys keys) {
        this(session, keys, new BlobCache());
    }

    public VolumeReader(ReadSession session, VolumeKeys keys, BlobCache cache) {
        this.session = session;
        this.keys = keys;
        this.blobs = new BlobReader(new PackReader(session, cache), this::latest);
        this.states = new LatestReader<>(session.objects(), this::load, this::use);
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

    /** For reading any version but the current one. In a protected volume it relies on no head that a thief can have written. */
    public BlobReader pastBlobs() {
        BlobReader known = pastBlobs;
        if (known == null) {
            known = past().flatMap(ProtectedPast::anchor)
                    .map(anchor -> blobs.preferring(anchor.relocations()))
                    .orElse(blobs);
            pastBlobs = known;
        }
        return known;
    }

    public boolean isProtected() {
        return objects().read(tree -> tree.protection().isOn());
    }

    /** Empty unless the volume is protected. */
    public Optional<ProtectedPast> past() {
        return isProtected() ? Optional.of(new ProtectedPast(this)) : Optional.empty();
    }

    /** For an operation that can do without the latest files: if their head cannot be read, the newest that can stands in. */
    public void acceptLostHead() {
        acceptsLostHead = true;
    }

    /** As of the start of this operation, or later. */
    public VolumeState current() {
        return accepted(states.current());
    }

    public VolumeState latest() {
        return accepted(states.latest());
    }

    public VolumeState at(VerifiedTree tree) {
        return accepted(states.at(tree));
    }

    /** The kept versions from {@code first} to {@code last}, oldest first. */
    public List<VersionRecord> versions(long first, long last) {
        return kept().oldestFirst(first, last).toList();
    }

    public KeptVersions kept() {
        return new KeptVersions(objects(), keys);
    }

    /** A prune may have replaced the head of the latest version, so that one is not read by its record. */
    public Entry rootOf(VersionRecord version) {
        VolumeState state = current();
        LostHead lost = state.lostHead();
        if (isProtected() && !version.equals(state.record())) {
            return headOf(version, pastBlobs()::blob).root();
        } else if (version.number() == state.number()) {
            return state.root();
        } else if (lost != null && lost.hasFilesOf(version)) {
            return state.head().root();
        }
        try {
            return Head.decode(blobs.blob(version.head())).root();
        } catch (TooFewShardsException e) {
            return rootOf(versions(version.number(), version.number()).stream()
                    .filter(now -> now.revision() > version.revision())
                    .findFirst()
                    .orElseThrow(() -> e.of(RemotePath.ROOT)));
        }
    }

    /** Runs a read again if it fails and a prune has removed packs meanwhile. It then finds which versions are left. */
    public <T> T besidePrunes(Supplier<T> read) {
        while (true) {
            int epoch = current().epoch();
            try {
                return read.get();
            } catch (TooFewShardsException e) {
                if (latest().epoch() == epoch) {
                    throw e;
                }
            }
        }
    }

    /** The ledger's, so that a wrong clock on one machine neither misdates a version nor ends a lease. Only reads do without. */
    public Instant time() {
        if (!objects().source().hasLedger()) {
            return clients().clock().instant();
        }
        return Instant.ofEpochSecond(
                clients().ledger().chain().account(clients().wallet().id()).time());
    }

    private void use(VolumeState state) {
        LostHead lost = state.lostHead();
        blobs.useRelocations(state.head().relocations());
        blobs.useFoundMoves(lost == null ? null : lost.moves());
    }

    private VolumeState accepted(VolumeState state) {
        LostHead lost = state.lostHead();
        if (lost != null && !acceptsLostHead) {
            throw lost.failure();
        }
        return state;
    }

    private VolumeState load(List<VersionName> names) {
        List<VersionName> heads = Catalog.heads(names);
        if (heads.isEmpty()) {
            return VolumeState.EMPTY;
        }
        VersionRecord record = VersionRecord.open(heads.get(0), keys);
        try {
            return new VolumeState(names, record, headOf(record), null);
        } catch (TooFewShardsException e) {
            // Otherwise a prune has replaced it.
            if (objects().readLatest(Catalog::latest).equals(names)) {
                return withStandIn(names, record, e);
            }
            throw e;
        }
    }

    private VolumeState withStandIn(List<VersionName> names, VersionRecord latest, TooFewShardsException cause) {
        List<VersionName> earlier = kept().directories(0, latest.number())
                .flatMap(List::stream)
                .filter(name -> !name.pointers() && VersionName.IN_ORDER.compare(name, names.get(0)) < 0)
                .sorted(VersionName.IN_ORDER.reversed())
                .toList();
        FoundMoves found = null;
        // A thief can write packs too, so a protected volume goes by its anchor.
        boolean searched = !cause.isLoss() || isProtected();
        int outOfReach = cause.isLoss() ? 0 : 1;
        for (int i = 0; i < earlier.size() && outOfReach < HEADS_IN_AN_OUTAGE; i++) {
            VersionRecord record = VersionRecord.open(earlier.get(i), keys);
            if (!searched && record.epoch() != latest.epoch()) {
                searched = true;
                found = findMoves();
            }
            try {
                Head head = headOf(record);
                Relocations.Edits moves = found == null ? null : found.completedFrom(head, blobs);
                return new VolumeState(names, latest, head, new LostHead(latest, cause, record, isProtected(), moves));
            } catch (TooFewShardsException e) {
                outOfReach += e.isLoss() ? 0 : 1;
            }
        }
        if (outOfReach > 0 || (searched && found == null && !isProtected())) {
            throw cause.of(RemotePath.ROOT);
        }
        return new VolumeState(names, latest, Head.EMPTY, new LostHead(latest, cause, null, isProtected(), null));
    }

    /** An earlier head may itself have been moved, so they are used at once. */
    private @Nullable FoundMoves findMoves() {
        Optional<FoundMoves> found = FoundMoves.in(blobs.packs(), keys);
        found.ifPresent(all -> blobs.useFoundMoves(all.moves()));
        return found.orElse(null);
    }

    /** From where it was written. */
    Head headOf(VersionRecord record) {
        return headOf(record, blobs::unmovedBlob);
    }

    /** In a protected volume, one that makes no sense counts as lost, so that the others can still be read. */
    private Head headOf(VersionRecord record, Function<BlobRef, Bytes> read) {
        try {
            return Head.decode(read.apply(record.head()));
        } catch (ShardproofException e) {
            throw Decoder.isMalformed(e) && isProtected()
                    ? new TooFewShardsException(
                            RemotePath.ROOT, "the head of version " + record.number() + " is malformed", true)
                    : e;
        }
    }
}
