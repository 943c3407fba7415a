package org.shardproof.client;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.copy.ObjectCopier;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.client.volume.VolumeShares;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.RemotePath;

/**
 * The steps of a recode, in order. Each finds from the two allocations whether it has been done, so there is no state to lose.
 * docs/internals/recoding.md has the reasons.
 */
record Recoding(AllocationAccess access) {
    /** A busy writer always leaves something for the next pass, so after these the writes stop anyway. */
    private static final int PASSES = 4;

    private static final Duration POLL = Duration.ofSeconds(1);
    private static final Duration PATIENCE = Duration.ofMinutes(5);
    private static final String AGAIN = "run the same again to go on, or 'shardproof allocation recode --abort'";

    Placement.Recoded run(Layout layout, List<NodeId> blobbers, boolean allowSameMachine, Progress progress) {
        Allocation original = access.open().objects().allocation();
        original.checkNotCancelled();
        Optional<Allocation> begun = copyOf(original);
        begun.ifPresent(copy -> ShardproofException.require(
                copy.layout().equals(layout),
                ErrorCode.INVALID_OPERATION,
                "a recode to " + copy.layout() + " is under way; " + AGAIN));
        endEarlier(original);
        if (begun.isEmpty() && original.layout().equals(layout)) {
            return new Placement.Recoded(original.id().hex(), layout.data(), layout.parity(), 0);
        }
        AllocationAccess from = access.pinnedTo(original.id());
        checkReady(from);
        Allocation copy = begun.orElseGet(() -> create(from, layout, blobbers, allowSameMachine));
        long sent;
        try {
            sent = fill(from, access.pinnedTo(copy.id()), progress);
            endEarlier(access.open().objects().allocation());
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), e.getMessage() + "; nothing is lost, so " + AGAIN, e);
        }
        return new Placement.Recoded(copy.id().hex(), layout.data(), layout.parity(), sent);
    }

    boolean abort() {
        AllocationAccess from =
                access.pinnedTo(access.open().objects().allocation().id());
        // From here on the copy cannot be finished.
        dropSuccessor(from);
        Optional<Allocation> copy = copyOf(from.allocation());
        if (copy.isPresent()) {
            // A notice that is due would let anybody with the key cancel at once.
            new DeletionProtection(from).removeNotices(Notice::isOfCancel);
            new Rental(access.pinnedTo(copy.get().id())).end();
        }
        return copy.isPresent();
    }

    /** Returns whether the allocation named one. It then takes writes again. */
    static boolean dropSuccessor(AllocationAccess exact) {
        ProtectionEdits edits = editsOf(exact);
        AllocationId successor = protectionOf(edits).succession().successor();
        return successor != null && edits.remove(Succession.pathOf(successor));
    }

    /** A copy that outlived its original could never be finished, and would go on being paid for. */
    void checkNoneUnderWay(Allocation original) {
        ShardproofException.require(
                copyOf(original).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "the allocation is being recoded; run 'shardproof allocation recode --abort' first");
    }

    private Optional<Allocation> copyOf(Allocation original) {
        return ledger().allocations(original.ownerId()).stream()
                .filter(one -> one.isInUse() && one.lineage().parent().equals(original.id()))
                .filter(one ->
                        Successors.isUnfinished(access.pinnedTo(one.id()).open().objects()))
                .findFirst();
    }

    private void checkReady(AllocationAccess from) {
        ReadSession session = from.open();
        Allocation original = session.objects().allocation();
        ShardproofException.require(!original.restoring(), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        ShardproofException.require(
                original.funding().state() == Allocation.State.ACTIVE,
                ErrorCode.ALLOCATION_EXPIRED,
                Allocation.EXPIRED_ADVICE);
        ShardproofException.require(
                !original.isEncrypted()
                        || session.objects().read(Catalog::unconverted).isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "version 0.1.0 encrypted this allocation; run 'shardproof allocation convert' first");
        Protection protection = session.objects().read(VerifiedTree::protection);
        if (!protection.allowsCancel(ProtectionEdits.now(access.clients()))) {
            ProtectionEdits edits = editsOf(from);
            edits.giveNotice(Protection::noticeOfCancel, Notice::ofCancel);
            Protection now = protectionOf(edits);
            throw now.refusal("it cannot be recoded", now.noticeOfCancel(), "");
        }
    }

    /** The ledger refuses it whole if there are too few blobbers or credits. */
    private Allocation create(AllocationAccess from, Layout layout, List<NodeId> blobbers, boolean allowSameMachine) {
        Allocation original = from.allocation();
        Allocation.Funding funding = original.funding();
        Input request = Input.NewAllocation.of(
                        layout,
                        sizeFor(from, layout),
                        blobbers,
                        true,
                        original.lineage().after(original.id()))
                .with(original.hasPrimary(), original.isEncrypted())
                .allowingSameMachine(allowSameMachine)
                .lasting(funding.termSeconds(), funding.autoRenew())
                .within(funding.readPriceRange(), funding.writePriceRange());
        Allocation copy = Json.parse(ledger().execute(request), Allocation.class);
        access.surroundings().memory().remember(copy);
        return copy;
    }

    /** Each object's shards are rounded up, so a full allocation may need a little more. */
    private static long sizeFor(AllocationAccess from, Layout layout) {
        return from.open()
                .objects()
                .read(tree -> Math.max(
                        tree.allocation().size(),
                        tree.root().actualFileSize() + tree.root().entries() * layout.data()));
    }

    private long fill(AllocationAccess from, AllocationAccess to, Progress progress) {
        ProtectionEdits copy = editsOf(to);
        copy.commit(tree -> tree.allocation().version().isEmpty()
                ? List.of(new ObjectChange.Mkdir(Succession.COPY, ""))
                : List.of());
        boolean encrypted = from.allocation().isEncrypted();
        if (encrypted && !from.open().objects().read(Catalog::isMarked)) {
            from.withVolume(volume -> {
                volume.mark();
                return true;
            });
        }
        try (ReadSession source = from.open()) {
            ProgressCounter counter = new ProgressCounter(
                    source.objects().read(VerifiedTree::root).actualFileSize(), progress);
            counter.done(copy.objects().readLatest(VerifiedTree::root).actualFileSize());
            ObjectCopier copier = new ObjectCopier(
                    source,
                    copy.objects(),
                    encrypted ? Set.of(Protection.TOP, ObjectNames.LEASES) : Set.of(Protection.TOP),
                    counter::done);
            matchTerms(from, to);
            boolean same = false;
            for (int pass = 0; pass < PASSES && !same; pass++) {
                same = copier.pass();
            }
            matchTerms(from, to);
            awaitWhole(to);
            editsOf(from)
                    .commit(tree ->
                            to.id().equals(tree.protection().succession().successor())
                                    ? List.of()
                                    : List.of(new ObjectChange.Mkdir(Succession.pathOf(to.id()), "")));
            finish(from, to, copier);
            return copier.sent();
        }
    }

    /** The original takes no more writes, so a pass that finds nothing proves the two equal. */
    private void finish(AllocationAccess from, AllocationAccess to, ObjectCopier copier) {
        copier.pass();
        copyShares(from, to.id());
        AllocationVersion compared = to.allocation().version();
        boolean same = copier.pass();
        long period = protectionOf(editsOf(from)).seconds();
        ProtectionEdits copy = editsOf(to);
        copy.commit(tree -> {
            ShardproofException.require(
                    same && tree.allocation().version().sameRecordsAs(compared),
                    ErrorCode.CONFLICT,
                    "another process is recoding the allocation too");
            return Stream.concat(
                            Stream.of(new ObjectChange.Remove(Succession.COPY, false)),
                            copy.changesOfPeriod(tree.protection(), period).stream())
                    .toList();
        });
    }

    /** The owner may have changed them since the copy was made. */
    private void matchTerms(AllocationAccess from, AllocationAccess to) {
        Allocation original = from.allocation();
        Allocation copy = to.allocation();
        long size = sizeFor(from, copy.layout());
        long later =
                Math.max(0, original.funding().expirationDate() - copy.funding().expirationDate());
        if (size != copy.size()
                || later > 0
                || original.funding().autoRenew() != copy.funding().autoRenew()) {
            ledger().execute(new Input.UpdateAllocation(
                    copy.id(), size, later, original.funding().autoRenew()));
        }
        Protection protection = protectionOf(editsOf(from));
        if (protection.isOn()) {
            new DeletionProtection(to).payFor(Duration.ofSeconds(protection.seconds()));
        }
    }

    /** A ticket stays as it is. Its share is registered with the copy, under the hash that its path has there. */
    private void copyShares(AllocationAccess from, AllocationId copy) {
        List<Replies.SharedPath> shares = ledger().shares(from.id());
        Set<Hash> tickets =
                shares.stream().map(entry -> entry.share().ticketHash()).collect(Collectors.toSet());
        ledger().shares(copy).stream()
                .map(Replies.SharedPath::share)
                .filter(share -> !tickets.contains(share.ticketHash()))
                .map(share -> new Input.RevokeShare(copy, share.pathHash(), share.clientId()))
                .distinct()
                .forEach(ledger()::execute);
        Map<Hash, RemotePath> labels = shares.isEmpty() || !from.allocation().isEncrypted()
                ? Map.of()
                : from.readVolume(volume -> new VolumeShares(volume)
                        .list().stream()
                                .map(VolumeShares::label)
                                .collect(Collectors.toMap(label -> label.lookupHash(from.id()), label -> label)));
        for (Replies.SharedPath entry : shares) {
            Share share = entry.share();
            RemotePath path = labels.getOrDefault(share.pathHash(), entry.path());
            if (path.isEmpty()) {
                access.notice("A share of a path at which nothing is stored ends with the recode.");
            } else {
                ledger().execute(new Input.AddShare(new Share(
                        copy,
                        share.ticketHash(),
                        path.lookupHash(copy),
                        share.clientId(),
                        share.availableAfter(),
                        share.expiration(),
                        false,
                        "")));
            }
        }
    }

    /** Cancels those that this one has replaced, unless that is done. A ledger that is restored or replaced may have forgotten it. */
    private void endEarlier(Allocation allocation) {
        for (AllocationId id : allocation.lineage().earlier()) {
            AllocationAccess earlier = access.pinnedTo(id);
            if (ShardproofException.ifFound(earlier::current)
                            .filter(Allocation::isInUse)
                            .isPresent()
                    && Optional.ofNullable(
                                    protectionOf(editsOf(earlier)).succession().successor())
                            .filter(allocation.lineage().after(allocation.id()).earlier()::contains)
                            .isPresent()) {
                awaitWhole(access.pinnedTo(allocation.id()));
                new Rental(earlier).end();
            }
        }
    }

    /** A commit needs only d+1 blobbers, and the original must not go before the others have caught up. */
    private static void awaitWhole(AllocationAccess copy) {
        for (Duration waited = Duration.ZERO; ; waited = waited.plus(POLL)) {
            String lacking = copy.allocation().blobberDetails().stream()
                    .filter(slot -> !slot.gaps().isEmpty()
                            || (slot.state() != SlotState.HEALTHY && slot.state() != SlotState.VERIFYING))
                    .map(slot -> slot.name() + " is " + slot.state().wire())
                    .collect(Collectors.joining(", "));
            if (lacking.isEmpty()) {
                return;
            }
            ShardproofException.require(
                    waited.compareTo(PATIENCE) < 0,
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "not every blobber of the new layout has its shards: " + lacking);
            Parallel.pause(POLL);
        }
    }

    private static ProtectionEdits editsOf(AllocationAccess exact) {
        return new ProtectionEdits(exact.open().objects(), exact.clients());
    }

    private static Protection protectionOf(ProtectionEdits edits) {
        return edits.objects().readLatest(VerifiedTree::protection);
    }

    private LedgerClient ledger() {
        return access.clients().ledger();
    }
}
