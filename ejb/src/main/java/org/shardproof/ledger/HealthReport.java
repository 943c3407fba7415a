package org.shardproof.ledger;

import jakarta.persistence.EntityManager;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.shardproof.core.books.Books;
import org.shardproof.core.config.Settings;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.BookRows;
import org.shardproof.ledger.chain.Chain;
import org.shardproof.ledger.challenge.Challenges;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.Registry;

/** Works out from the slots how safe files are. */
final class HealthReport {
    private final EntityManager entities;
    private final Settings settings;
    private final long round;
    private final Books books;
    private final Registry registry;
    private final Allocations allocations;

    HealthReport(EntityManager entities, Settings settings) {
        this.entities = entities;
        this.settings = settings;
        this.round = new Chain(entities).height();
        this.books = new BookRows(entities).view();
        this.registry = new Registry(entities);
        this.allocations = new Allocations(entities);
    }

    Replies.Status status(String ownerId, long now) {
        List<AllocationEntity> open = allocations.ownedBy(ownerId).stream()
                .filter(allocation -> !allocation.state().isClosed())
                .toList();
        Alerts alerts = new Alerts(entities, settings, round);
        long files = 0;
        long notWhole = 0;
        long lost = 0;
        long repairs = 0;
        for (AllocationEntity allocation : open) {
            List<SlotEntity> slots = allocations.slots(allocation.id());
            ObjectRecords records = new ObjectRecords(entities, allocation.id());
            files += records.filesChangedAfter(0);
            long whole = versionHeld(slots, slots.size(), Set.of(SlotState.HEALTHY));
            long readable = versionReadable(slots, allocation.layout());
            notWhole += records.filesChangedAfter(whole);
            lost += records.filesChangedAfter(readable);
            for (ObjectRecord file : alerts.unrebuilt(allocation.id(), slots)) {
                // A rebuild has failed on it, which says more than the slots' states do.
                long version = records.changedIn(RemotePath.lookupHash(allocation.id(), file.path()))
                        .orElse(0L);
                notWhole += version > whole ? 0 : 1;
                lost += version > readable ? 0 : 1;
            }
            repairs += slots.stream().filter(this::isQueued).count();
        }
        List<NodeInfo> blobbers = nodes(Role.BLOBBER);
        Replies.ChallengeCounts challenges = new Replies.ChallengeCounts(
                blobbers.stream().mapToLong(NodeInfo::passed).sum(),
                blobbers.stream().mapToLong(NodeInfo::failed).sum(),
                new Challenges(entities).openCount());
        return new Replies.Status(
                round,
                files,
                notWhole - lost,
                lost,
                repairs,
                challenges,
                blobbers,
                nodes(Role.VALIDATOR),
                new ExpiryWarnings(books, settings, round, now).about(open),
                Stream.concat(alerts.ifStalled(now).stream(), alerts.about(open, lost).stream())
                        .toList());
    }

    List<Replies.Placement> placement(String allocationId, String lookupHash) {
        ObjectRecords records = new ObjectRecords(entities, allocationId);
        long version = records.changedIn(lookupHash).orElse(0L);
        Optional<ObjectRecord> file = records.find(lookupHash).filter(found -> !found.isDirectory());
        return allocations.slots(allocationId).stream()
                .map(slot -> {
                    boolean lacks = file.filter(found -> slot.trouble()
                                    .lacks(found.roots(slot.index()).validationRoot()))
                            .isPresent();
                    return new Replies.Placement(
                            slot.index(), holder(slot).name(), lacks ? SlotState.DAMAGED : state(slot, version));
                })
                .toList();
    }

    List<NodeInfo> nodes(Role role) {
        return registry.all(role).stream().map(node -> node.info(books, round)).toList();
    }

    /** From d secondaries, or from the primary alone. */
    private long versionReadable(List<SlotEntity> slots, Layout layout) {
        Set<SlotState> serving = Set.of(SlotState.HEALTHY, SlotState.VERIFYING);
        List<SlotEntity> primary = slots.subList(layout.slots(), slots.size());
        return Math.max(
                versionHeld(slots.subList(0, layout.slots()), layout.data(), serving),
                primary.isEmpty() ? 0 : versionHeld(primary, 1, serving));
    }

    /** The newest version that at least {@code count} slots hold in one of these states. */
    private long versionHeld(List<SlotEntity> slots, int count, Set<SlotState> states) {
        return slots.stream()
                .map(slot -> states.contains(state(slot, 0)) ? slot.heldVersion() : 0)
                .sorted(Comparator.reverseOrder())
                .toList()
                .get(count - 1);
    }

    private boolean isQueued(SlotEntity slot) {
        return slot.order() != null
                || state(slot, 0) == SlotState.VERIFYING
                || slot.need(holder(slot), round, settings).isPresent();
    }

    private SlotState state(SlotEntity slot, long version) {
        return slot.state(holder(slot).isOnline(round), version);
    }

    private NodeEntity holder(SlotEntity slot) {
        return registry.require(slot.blobberId());
    }
}
