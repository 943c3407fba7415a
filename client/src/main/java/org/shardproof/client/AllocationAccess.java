package org.shardproof.client;

import java.nio.file.Path;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.files.ObjectFiles;
import org.shardproof.client.files.StoredTree;
import org.shardproof.client.files.VolumeFiles;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.LedgerRecords;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.RecordSource;
import org.shardproof.client.objects.SharedRecords;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.check.CheckRecord;
import org.shardproof.client.objects.evidence.CheckedRecords;
import org.shardproof.client.objects.evidence.Fallback;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.write.Publication;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.VolumeView;
import org.shardproof.client.volume.When;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.index.ChunkIndex;
import org.shardproof.client.volume.pack.BlobCache;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.marker.AuthTicket;

/** A wallet's access to an allocation: to all of it as its owner, or to the part that a ticket shares. It keeps what operations share. */
final class AllocationAccess {
    /** {@code secret} is what follows the dot, which no node is shown. */
    record Ticket(AuthTicket signed, String secret) {}

    /** After a recode it becomes the successor's, unless the access is pinned. */
    private volatile AllocationId id;

    /** The allocation as it was when the ledger last knew of no recode of it. */
    private volatile @Nullable Allocation withoutSuccessor;

    private final boolean pinned;
    private final NodeClients clients;
    private final @Nullable Ticket ticket;
    private final Surroundings surroundings;
    private final DirectoryCache directories = new DirectoryCache();
    private final Fallback fallback;
    private @Nullable VolumeKeys keys;
    private @Nullable ChunkIndex index;

    AllocationAccess(AllocationId id, NodeClients clients, @Nullable Ticket ticket, Surroundings surroundings) {
        this(id, clients, ticket, surroundings, false);
    }

    private AllocationAccess(
            AllocationId id, NodeClients clients, @Nullable Ticket ticket, Surroundings surroundings, boolean pinned) {
        this.id = id;
        this.pinned = pinned;
        this.clients = clients;
        this.ticket = ticket;
        this.surroundings = surroundings;
        this.fallback = new Fallback(surroundings.memory(), surroundings.notices());
    }

    AllocationId id() {
        return id;
    }

    NodeClients clients() {
        return clients;
    }

    /** For an operation that tells how much it has transferred. */
    AllocationAccess counting(LongConsumer counter) {
        return new AllocationAccess(id, clients.counting(counter), ticket, surroundings, pinned);
    }

    /** To that very allocation of the owner, also if it has been replaced or is an unfinished copy. */
    AllocationAccess pinnedTo(AllocationId other) {
        return new AllocationAccess(other, clients, null, surroundings, true);
    }

    Allocation allocation() {
        return usable(current());
    }

    /** It may have ended, or be a Züs client's. Only if it is cancelled are its records read, to see whether it has a successor. */
    Allocation current() {
        AllocationId asked = id;
        Allocation found;
        try {
            found = clients.ledger()
                    .allocation(asked, ticket == null ? "" : ticket.signed().encoded());
        } catch (ShardproofException e) {
            moveTo(successors().afterFailure(asked, e, false).orElseThrow(() -> e));
            return current();
        }
        if (pinned || ticket != null || found.isInUse() || !found.isRecorded()) {
            return found;
        }
        return found.finalized()
                ? successors()
                        .ofEnded(asked)
                        .map(next -> moveTo(next).current())
                        .orElse(found)
                : open().objects().allocation();
    }

    private Allocation usable(Allocation allocation) {
        ShardproofException.require(
                ticket == null
                        ? allocation.owner().equals(clients.wallet().publicKey())
                        : allocation.owner().id().equals(ticket.signed().ownerId()),
                ticket == null ? ErrorCode.INVALID_OPERATION : ErrorCode.INVALID_AUTHTICKET,
                ticket == null
                        ? "allocation " + id + " belongs to another wallet"
                        : "the ticket is not the owner's for this allocation");
        ShardproofException.require(
                allocation.isRecorded(),
                ErrorCode.INVALID_OPERATION,
                "allocation " + id + " was made for a Züs client, and only such a client can use it");
        allocation.funding().state().checkOpen();
        return allocation;
    }

    void notice(String sentence) {
        surroundings.notices().accept(sentence);
    }

    Surroundings surroundings() {
        return surroundings;
    }

    boolean isOwner() {
        return ticket == null;
    }

    AllocationAccess requireOwner() {
        ShardproofException.require(ticket == null, ErrorCode.INVALID_OPERATION, "a ticket allows only reading");
        return this;
    }

    /** For one operation, from the latest version on. The holder of a ticket shows it for each. */
    ReadSession open() {
        return following(this::openOnLedger, false);
    }

    /** It reads no record. */
    ReadSession openAsItIs(Allocation allocation) {
        return new ReadSession(new ObjectTree(allocation, clients, null, directories), clients);
    }

    private ReadSession openOnLedger(AllocationId id) {
        if (ticket == null) {
            return openAsItIs(usable(clients.ledger().allocation(id)));
        }
        RecordSource source = new SharedRecords(
                new LedgerRecords(clients.ledger(), id, ticket.signed().encoded()), this::onBehind);
        return new ReadSession(
                new ObjectTree(usable(source.latest()), clients, ticket.signed(), source, new DirectoryCache()),
                clients);
    }

    private void onBehind() {
        ShardproofException.require(surroundings.allowsStale(), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        notice("Warning: the ledger was restored from a backup, so this is an older version of the files.");
    }

    /** The same for an operation that only reads. The owner's is never of an old version unawares, and needs no ledger. */
    ReadSession openToRead() {
        return openToRead(CheckedRecords.Doubt.FAIL);
    }

    ReadSession openToReport() {
        return openToRead(CheckedRecords.Doubt.TRUST_A_LEDGER_THAT_ANSWERS);
    }

    private ReadSession openToRead(CheckedRecords.Doubt doubt) {
        if (ticket != null) {
            return open();
        }
        return following(wanted -> openChecked(wanted, doubt), true);
    }

    /** Goes on to the successor if the allocation names one that is finished, or is gone and has left one. */
    private ReadSession following(Function<AllocationId, ReadSession> opener, boolean mayLackLedger) {
        AllocationId asked = id;
        ReadSession session;
        try {
            session = opener.apply(asked);
        } catch (ShardproofException e) {
            return moveTo(successors().afterFailure(asked, e, mayLackLedger).orElseThrow(() -> e))
                    .following(opener, mayLackLedger);
        }
        return pinned || ticket != null
                ? session
                : successors()
                        .namedBy(session.objects())
                        .map(next -> moveTo(next).following(opener, mayLackLedger))
                        .orElse(session);
    }

    /** False for an unfinished copy, and for one that leads to its successor. */
    boolean standsForItself(Allocation allocation) {
        ObjectTree objects = openAsItIs(allocation).objects();
        return !Successors.isUnfinished(objects)
                && successors().namedBy(objects).isEmpty();
    }

    /** Only a restore loses the mark, and that restarts the ledger. So it is asked once after each of its starts. */
    boolean mayHaveUnnamedSuccessor(Allocation allocation) {
        Allocation asked = withoutSuccessor;
        return !allocation.madeSince(allocation.ledgerStarted())
                && (asked == null
                        || !asked.id().equals(allocation.id())
                        || asked.ledgerStarted() != allocation.ledgerStarted());
    }

    void noteNoSuccessor(Allocation allocation) {
        withoutSuccessor = allocation;
    }

    private Successors successors() {
        return new Successors(
                this,
                ticket == null ? null : ticket.signed(),
                other -> openChecked(other, CheckedRecords.Doubt.TRUST_A_LEDGER_THAT_ANSWERS)
                        .objects());
    }

    private AllocationAccess moveTo(AllocationId successor) {
        id = successor;
        return this;
    }

    boolean isPinned() {
        return pinned;
    }

    private ReadSession openChecked(AllocationId id, CheckedRecords.Doubt doubt) {
        RecordSource source = new CheckedRecords(
                id, clients, fallback, surroundings.allowsStale() ? CheckedRecords.Doubt.GO_ON : doubt);
        return new ReadSession(new ObjectTree(usable(source.latest()), clients, null, source, directories), clients);
    }

    /** The files at that version, or with null the current ones. */
    StoredTree files(ReadSession session, @Nullable When when) {
        if (ticket != null) {
            return ticket.signed().coversAllObjects()
                    ? new VolumeFiles(VolumeView.ofShare(session, ticket.secret()), "the share")
                    : new ObjectFiles(session, Keyring.ofShare(ticket.signed(), ticket.secret()), false);
        } else if (when == null && !isVolume(session)) {
            return new ObjectFiles(
                    session,
                    Keyring.ofOwner(clients.wallet(), id),
                    session.objects().allocation().isEncrypted());
        }
        VolumeView view = VolumeView.of(volume(session).reader(), when);
        return new VolumeFiles(view, when == null ? "the allocation" : "version " + view.version());
    }

    CheckRecord checkRecord(ReadSession session) {
        return CheckRecord.open(
                session.objects().allocation(), clients, surroundings.memory().checksOf(id));
    }

    /** False for a plain allocation, and for one that version 0.1.0 encrypted and nobody has converted. */
    boolean isVolume(ReadSession session) {
        return session.objects().allocation().isEncrypted() && session.objects().read(Catalog::isVolume);
    }

    <T> T write(Function<Writes, T> write) {
        return changing(session -> {
            session.objects().allocation().checkNotCancelled();
            PlainWrites plain = new PlainWrites(session, Keyring.ofOwner(clients.wallet(), id), surroundings);
            return write.apply(
                    session.objects().allocation().isEncrypted() ? new VolumeWrites(volume(session), plain) : plain);
        });
    }

    void publishCurrent() {
        Publication.ofCurrent(allocation(), clients);
    }

    <T> T withVolume(Function<Volume, T> operation) {
        return changing(session -> operation.apply(volume(session)));
    }

    <T> T readVolume(Function<Volume, T> operation) {
        try (ReadSession session = requireOwner().openToRead()) {
            return operation.apply(volume(session));
        }
    }

    private <T> T changing(Function<ReadSession, T> operation) {
        try (ReadSession session = requireOwner().open()) {
            Allocation before = session.objects().allocation();
            session.objects().read(VerifiedTree::protection).succession().checkWritable();
            surroundings.memory().remember(before);
            T result = operation.apply(session);
            rememberAfter(before);
            return result;
        }
    }

    /** Blobbers let nobody write while the ledger is behind them, so a new version also shows that it is current. */
    private void rememberAfter(Allocation before) {
        Allocation now;
        try {
            now = allocation();
        } catch (ShardproofException e) {
            // The write is safe on the blobbers all the same.
            return;
        }
        if (!now.id().equals(before.id())) {
            return;
        }
        if (now.version().number() > before.version().number()
                && now.ledgerStarted() == before.ledgerStarted()
                && !before.restoring()
                && !now.restoring()) {
            surroundings.memory().confirm(now);
        } else {
            surroundings.memory().remember(now);
        }
        if (now.version().equals(before.version())) {
            checkNothingWasToDo(before);
        }
    }

    /** A write that found nothing to change has asked no blobber, and may have compared with an old version. */
    private void checkNothingWasToDo(Allocation compared) {
        RecordSource source = new CheckedRecords(
                id, clients, new Fallback(surroundings.memory(), notice -> {}), CheckedRecords.Doubt.FAIL);
        AllocationVersion latest = source.latest().version();
        ShardproofException.require(
                source.hasLedger() || latest.equals(compared.version()),
                ErrorCode.CONFLICT,
                Allocation.RESTORING_ADVICE);
    }

    Volume volume(ReadSession session) {
        return volume(session, new BlobCache());
    }

    synchronized Volume volume(ReadSession session, BlobCache blobs) {
        ShardproofException.require(
                session.objects().allocation().isEncrypted(),
                ErrorCode.INVALID_OPERATION,
                "a plain allocation has no history; only 'shardproof rollback' undoes its latest commit");
        if (keys == null || index == null) {
            AllocationId first = session.objects().allocation().firstId();
            keys = VolumeKeys.of(clients.wallet(), first);
            Path cache = surroundings.cache();
            index = new ChunkIndex(keys, cache == null ? null : cache.resolve(first.hex()));
        }
        return new Volume(session, keys, index, blobs, surroundings.notices());
    }
}
