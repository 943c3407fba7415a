package org.shardproof.ledger.allocation;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.PrePersist;
import jakarta.persistence.PreUpdate;
import jakarta.persistence.Table;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.FileOption;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Lineage;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.Round;

/** An allocation and the latest version that its owner signed. */
@Entity
@Table(name = "allocation")
public class AllocationEntity {
    @Id
    private String id;

    @Column(name = "owner_id")
    private String ownerId;

    @Column(name = "owner_key")
    private String ownerKey;

    @Column(name = "data_shards")
    private int dataShards;

    @Column(name = "parity_shards")
    private int parityShards;

    @Column
    private long size;

    @Column(name = "largest_size")
    private long largestSize;

    @Column(name = "start_time")
    private long startTime;

    @Column(name = "created_round")
    private long createdRound;

    @Column(name = "signed_requests")
    private boolean signedRequests;

    @Column(name = "has_primary")
    private boolean hasPrimary;

    @Column(name = "file_options")
    private int fileOptions;

    @Column(name = "request_json")
    private String request;

    /** The number of the last version that changed what blobbers hold. */
    @Column(name = "content_version")
    private long contentVersion;

    @Column(name = "version_json")
    private String signedVersion;

    /** The date of the transaction that made the version. */
    @Column(name = "version_dated")
    private long versionDated;

    /** The version before the latest commit, until that is rolled back or the time for it is over. */
    @Column(name = "previous_json")
    private @Nullable String previous;

    /** This and the size follow the books, so that queries can use them. */
    @Enumerated(EnumType.STRING)
    @Column
    private Allocation.State state = Allocation.State.ACTIVE;

    @Column(name = "review_at")
    private long reviewAt;

    /** Whether it is closed, and still has records to be deleted. */
    @Column
    private boolean clearing;

    @Column(name = "cancellation_json")
    private @Nullable String cancellation;

    @Column(name = "withdrawal_json")
    private @Nullable String withdrawal;

    @Column(name = "can_roll_back")
    private boolean canRollBack;

    /** See {@link AllocationChanges}. */
    @Column
    private boolean changed;

    protected AllocationEntity() {}

    AllocationEntity(Transaction request, Input.NewAllocation terms, Round round, long startTime) {
        this.id = request.hash().hex();
        this.ownerId = request.clientId();
        this.ownerKey = new PublicKey(request.publicKey()).hex();
        this.dataShards = terms.dataShards();
        this.parityShards = terms.parityShards();
        this.size = terms.size();
        this.request = Json.text(request);
        this.startTime = startTime;
        this.versionDated = request.creationDate();
        this.createdRound = round.number();
        this.signedRequests = terms.signedRequests();
        this.hasPrimary = terms.primary();
        this.fileOptions = terms.fileOptionsChanged() ? terms.fileOptions() & FileOption.ALL : FileOption.ALL;
        this.signedVersion = Json.text(AllocationVersion.initial(new AllocationId(id), dataShards + parityShards));
    }

    public AllocationId id() {
        return new AllocationId(id);
    }

    public PublicKey owner() {
        return new PublicKey(ownerKey);
    }

    public Layout layout() {
        return new Layout(dataShards, parityShards);
    }

    public long size() {
        return size;
    }

    public AllocationVersion version() {
        return Json.parse(signedVersion, AllocationVersion.class);
    }

    public Lineage lineage() {
        return Lineage.of(Json.parse(request, Transaction.class));
    }

    public long contentVersion() {
        return contentVersion;
    }

    public Allocation.State state() {
        return state;
    }

    public void syncWith(AllocationAccount account) {
        size = account.size();
        largestSize = Math.max(largestSize, size);
        state = account.state();
        clearing = state.isClosed();
        // The review works out when the next is due, which depends on the protection too.
        reviewAt = state.isClosed() ? Long.MAX_VALUE : 0;
    }

    public void reviewNoSoonerThan(long time) {
        reviewAt = Math.max(reviewAt, time);
    }

    public Optional<Cancellation> cancellation() {
        return Optional.ofNullable(cancellation).map(json -> Json.parse(json, Cancellation.class));
    }

    public void setCancellation(@Nullable Cancellation given) {
        cancellation = given == null ? null : Json.text(given);
    }

    @Nullable
    Withdrawal withdrawal() {
        return withdrawal == null ? null : Json.parse(withdrawal, Withdrawal.class);
    }

    /** The caller has checked it. One that covers no more than the last changes nothing. */
    public void withdraw(Withdrawal given) {
        if (given.upTo() > Withdrawal.reachOf(withdrawal())) {
            withdrawal = Json.text(given);
        }
    }

    public void reviewAtOnce() {
        reviewAt = 0;
    }

    /** A blobber may take a write just before it hears that the allocation has shrunk, and must be paid for it. */
    long largestCapacity(int slot) {
        return layout().shardSize(largestSize) * layout().pieceBlocks(slot);
    }

    public long versionDated() {
        return versionDated;
    }

    void setVersionDate(long date) {
        versionDated = date;
    }

    /** A higher number with an earlier date is from a history that the owner has written past since the restore. */
    boolean isBefore(RecordedVersion other) {
        return version().number() < other.number() && versionDated <= other.dated();
    }

    public void markCleared() {
        clearing = false;
    }

    public long slotCapacity(int slot) {
        return layout().shardSize(size) * layout().pieceBlocks(slot);
    }

    public boolean hasPrimary() {
        return hasPrimary;
    }

    public boolean isRecorded() {
        return signedRequests;
    }

    Optional<AllocationVersion> previousVersion() {
        return Optional.ofNullable(previous).map(json -> Json.parse(json, AllocationVersion.class));
    }

    public void closeRollbackWindow() {
        previous = null;
    }

    /** {@code rank} takes the place of the round that made it, so that it sorts among its owner's others as it did. */
    void adopt(RecordedVersion latest, long rank) {
        createdRound = rank;
        versionDated = latest.dated();
        restore(latest.version());
    }

    void restore(AllocationVersion next) {
        advance(next);
        previous = null;
    }

    void advance(AllocationVersion next) {
        if (!next.sameRecordsAs(version())) {
            previous = signedVersion;
        }
        if (!next.sameContentAs(version())) {
            contentVersion = next.number();
        }
        signedVersion = Json.text(next);
    }

    @PrePersist
    @PreUpdate
    void beforeWriting() {
        changed = true;
        canRollBack = previous != null;
    }

    Allocation view(
            boolean restoring, Allocation.Funding funding, List<Allocation.Slot> slots, List<ProviderInfo> blobbers) {
        return new Allocation(
                new AllocationId(id),
                dataShards,
                parityShards,
                size,
                startTime,
                ownerId,
                ownerKey,
                signedRequests,
                fileOptions,
                signedRequests ? Json.parse(request, Transaction.class) : null,
                version(),
                previousVersion().orElse(null),
                restoring,
                cancellation().orElse(null),
                withdrawal(),
                funding,
                slots,
                blobbers,
                0);
    }
}
