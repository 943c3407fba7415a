package org.shardproof.client.objects;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** What the ledger knows of each slot's shard of an allocation's objects. It asks only where a directory leaves a doubt. */
public final class SlotStates {
    private final ObjectTree objects;
    private final Map<RemotePath, List<Replies.Placement>> directories = new HashMap<>();

    public SlotStates(ObjectTree objects) {
        this.objects = objects;
    }

    /** Whether the blobber is online, has every commit, and has failed no check since it was last rebuilt. */
    public static boolean isSound(SlotState state) {
        return state == SlotState.HEALTHY || state == SlotState.VERIFYING;
    }

    /** Whether a rebuild has had to leave any object out. */
    public static boolean hasGaps(Allocation allocation) {
        return allocation.blobberDetails().stream()
                .anyMatch(slot -> !slot.gaps().isEmpty());
    }

    /** Whether a rebuild has had to leave the object out. */
    public static boolean hasGap(Allocation allocation, ObjectRecord object) {
        return allocation.blobberDetails().stream().anyMatch(slot -> lacks(slot, object));
    }

    /** The worst that any object can have. */
    public List<Replies.Placement> ofAll() {
        return damagedWhere(ofDirectory(RemotePath.ROOT), slot -> !slot.gaps().isEmpty());
    }

    /** An object that the allocation no longer has is damaged in every slot. */
    public List<Replies.Placement> of(RemotePath object) {
        Optional<ObjectRecord> record = objects.read(tree -> tree.find(object));
        List<Replies.Placement> around = ofDirectory(object.parent());
        return damagedWhere(
                mayDiffer(around) ? ask(object) : around,
                slot -> record.map(found -> lacks(slot, found)).orElse(true));
    }

    /** For each slot, the worst among those objects. It takes no more of them than it needs to tell. */
    public List<Replies.Placement> worstOf(Stream<RemotePath> some) {
        List<Replies.Placement> bound = ofAll();
        if (bound.stream().allMatch(slot -> slot.state() == SlotState.HEALTHY)) {
            return bound;
        }
        Map<Integer, Replies.Placement> worst = new LinkedHashMap<>();
        boolean isBound = some.distinct().anyMatch(object -> {
            of(object).forEach(slot -> worst.merge(slot.slot(), slot, SlotStates::worse));
            return List.copyOf(worst.values()).equals(bound);
        });
        return isBound || worst.isEmpty() ? bound : List.copyOf(worst.values());
    }

    /** A directory changes whenever anything in it does, so a blobber that has it has all below it, but for its gaps. */
    private List<Replies.Placement> ofDirectory(RemotePath directory) {
        List<Replies.Placement> known = directories.get(directory);
        if (known == null) {
            known = directory.isRoot() || mayDiffer(ofDirectory(directory.parent()))
                    ? ask(directory)
                    : ofDirectory(directory.parent());
            directories.put(directory, known);
        }
        return known;
    }

    /** A blobber that has missed a commit still has what is older. */
    private static boolean mayDiffer(List<Replies.Placement> directory) {
        return directory.stream()
                .anyMatch(slot -> slot.state() == SlotState.BEHIND || slot.state() == SlotState.REPAIRING);
    }

    private List<Replies.Placement> ask(RemotePath path) {
        return objects.source().placement(path);
    }

    private List<Replies.Placement> damagedWhere(List<Replies.Placement> slots, Predicate<Allocation.Slot> lacking) {
        return slots.stream()
                .map(slot -> lacking.test(objects.allocation().slot(slot.slot()))
                        ? new Replies.Placement(slot.slot(), slot.blobber(), SlotState.DAMAGED)
                        : slot)
                .toList();
    }

    private static boolean lacks(Allocation.Slot slot, ObjectRecord object) {
        return !object.isDirectory()
                && slot.gaps().contains(object.roots(slot.slot()).validationRoot());
    }

    private static Replies.Placement worse(Replies.Placement one, Replies.Placement other) {
        return severity(other.state()) > severity(one.state()) ? other : one;
    }

    private static int severity(SlotState state) {
        return switch (state) {
            case HEALTHY -> 0;
            case VERIFYING -> 1;
            case BEHIND, OFFLINE, REPAIRING -> 2;
            case DAMAGED -> 3;
        };
    }
}
