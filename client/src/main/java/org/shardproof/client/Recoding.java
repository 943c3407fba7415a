package org.shardproof.client;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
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
        begun.ifPresent(copy -> checkSameChoices(copy, layout, blobbers));
        endEarlier(original);
        if (begun.isEmpty() && original.layout().equals(layout)) {
            return new Placement.Recoded(original.id().hex(), layout.data(), layout.parity(), 0);
        }
        AllocationAccess from = access.pinnedTo(original.id());
        if (begun.isEmpty()) {
            // An abort was stopped between its steps.
            successorOf(from).ifPresent(named -> editsOf(from).remove(Succession.pathOf(named)));
        }
        checkReady(from);
        begun.ifPresent(copy -> access.notice("Going on with the copy on " + holdersOf(copy) + "."));
        Allocation copy = begun.orElseGet(() -> create(from, layout, blobbers, allowSameMachine));
        long sent;
        try {
            sent = fill(from, access.pinnedTo(copy.id()), progress);
            Allocation now = access.open().objects().allocation();
            ShardproofException.require(
                    !now.id().equals(original.id()), ErrorCode.CONFLICT, "another process has resumed the original");
            endEarlier(now);
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), e.getMessage() + "; nothing is lost, so " + AGAIN, e);
        }
        return new Placement.Recoded(copy.id().hex(), layout.data(), layout.parity(), sent);
    }

    boolean abort() {
        AllocationAccess from =
                access.pinnedTo(access.open().objects().allocation().id());
        Optional<AllocationId> copy =
                copyOf(from.allocation()).map(Allocation::id).or(() -> successorOf(from));
        copy.ifPresent(id -> {
            // Either this or the switch comes first on the ledger, which then refuses the other.
            inUse(id)
                    .ifPresent(found -> ledger().execute(
                                    found.funding().state() == Allocation.State.EXPIRED
                                            ? new Input.FinalizeAllocation(id)
                                            : new Input.CancelAllocation(id, true)));
            // A notice that is due would let anybody with the key cancel at once.
            new DeletionProtection(from).removeNotices(Notice::isOfCancel);
            editsOf(from).remove(Succession.pathOf(id));
        });
        return copy.isPresent();
    }

    /** Returns whether the allocation named a successor. It then takes writes again, and no longer leads to that one. */
    static boolean takeBack(AllocationAccess exact) {
        Optional<AllocationId> successor = successorOf(exact);
        successor.ifPresent(id -> editsOf(exact)
                .commit(tree -> List.of(
                        new ObjectChange.Remove(Succession.pathOf(id), false),
                        new ObjectChange.Mkdir(Succession.pathOfResumption(id), ""))));
        return successor.isPresent();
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

    private static void checkSameChoices(Allocation copy, Layout layout, List<NodeId> blobbers) {
        ShardproofException.require(
                copy.layout().equals(layout),
                ErrorCode.INVALID_OPERATION,
                "a recode to " + copy.layout() + " is under way; " + AGAIN);
        ShardproofException.require(
                blobbers.isEmpty()
                        || (requireNonNull(copy.request()).input() instanceof Input.NewAllocation terms
                                && terms.blobbers().equals(blobbers)),
                ErrorCode.INVALID_OPERATION,
                "a recode onto " + holdersOf(copy) + " is under way, which was begun with other --blobbers; " + AGAIN);
    }

    private static String holdersOf(Allocation copy) {
        return copy.blobberDetails().stream().map(Allocation.Slot::name).collect(Collectors.joining(", "));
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
                    source, copy.objects(), encrypted ? Set.of(ObjectNames.LEASES) : Set.of(), counter::done);
            // The copy may still hold what the original has dropped before it was made smaller.
            matchTerms(from, to, to.allocation().size());
            boolean same = false;
            for (int pass = 0; pass < PASSES && !same; pass++) {
                same = copier.pass();
            }
            matchTerms(from, to, 0);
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

    /** The ledger takes the switch only on top of the very version of the copy that was found equal. */
    private void finish(AllocationAccess from, AllocationAccess to, ObjectCopier copier) {
        copier.pass();
        copyShares(from, to.id());
        copier.pass();
        ProtectionEdits original = editsOf(from);
        long period = protectionOf(original).seconds();
        ProtectionEdits copy = editsOf(to);
        copy.commit(tree -> {
            ShardproofException.require(
                    original.objects().readLatest(source -> copier.hasFoundEqual(source, tree)),
                    ErrorCode.CONFLICT,
                    "another process has changed the copy or the original");
            return Stream.concat(
                            Stream.of(new ObjectChange.Remove(Succession.COPY, false)),
                            copy.changesOfPeriod(tree.protection(), period).stream())
                    .toList();
        });
    }

    /** The owner may have changed them since the copy was made. */
    private void matchTerms(AllocationAccess from, AllocationAccess to, long leastSize) {
        Allocation original = from.allocation();
        Allocation copy = to.allocation();
        long size = Math.max(leastSize, sizeFor(from, copy.layout()));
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
            if (inUse(id).isPresent() && isReplaced(earlier, allocation)) {
                awaitWhole(access.pinnedTo(allocation.id()));
                new Rental(earlier).end();
            }
        }
    }

    private boolean isReplaced(AllocationAccess earlier, Allocation by) {
        List<AllocationId> chain = by.lineage().after(by.id()).earlier();
        Protection protection = protectionOf(editsOf(earlier));
        Succession marks = protection.succession();
        if (marks.successor() != null) {
            return chain.contains(marks.successor());
        }
        // A restored ledger has lost the mark. The blobbers have deleted the allocation, so they can take no notice
        // either.
        return Collections.disjoint(chain, marks.resumed())
                && protection.allowsCancel(ProtectionEdits.now(access.clients()))
                && !access.standsForItself(earlier.current());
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

    private Optional<Allocation> inUse(AllocationId id) {
        return ShardproofException.ifFound(() -> ledger().allocation(id)).filter(Allocation::isInUse);
    }

    private static Optional<AllocationId> successorOf(AllocationAccess exact) {
        return Optional.ofNullable(protectionOf(editsOf(exact)).succession().successor());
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
