package org.shardproof.simulation.scenario;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.cluster.Cluster;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.disk.Disk;

/**
 * The faults that destroy or withhold data, and their budget. One blobber, the villain, may do so at will. One other, the
 * unlucky one, has shards rot only where d slots are left without either. So no file is ever lost by the faults alone.
 */
final class Harm {
    private final World world;
    private final LedgerView ledger;
    private final Census census;
    private final List<Server> blobbers;
    private final Server villain;
    private final Server unlucky;
    private final Server perjurer;
    private Optional<Disk.Image> backup = Optional.empty();

    Harm(World world, Cluster cluster, LedgerView ledger, Census census) {
        this.world = world;
        this.ledger = ledger;
        this.census = census;
        this.blobbers = cluster.all(Role.BLOBBER);
        this.villain = cluster.withId(
                world.anyOf(ledger.latest().allocation().blobberDetails()).blobberId());
        this.unlucky = world.anyOf(cluster.all(Role.BLOBBER).stream()
                .filter(blobber -> blobber != villain)
                .toList());
        this.perjurer = world.anyOf(cluster.all(Role.VALIDATOR));
    }

    Server villain() {
        return villain;
    }

    /** One of the two blobbers that may be put in the wrong. The others must never be slashed. */
    Server suspect() {
        return world.chance(0.5) ? villain : unlucky;
    }

    void rot() {
        Server blobber = suspect();
        List<ObjectRecord> files = ledger.latest().filesWithData();
        Optional<Allocation.Slot> slot =
                ledger.latest().allocation().slotOf(blobber.member().id());
        if (files.isEmpty() || slot.isEmpty()) {
            return;
        }
        ObjectRecord file = world.anyOf(files);
        Set<Server> unsafe = new HashSet<>(blobbers);
        // What a rebuild has fetched does not count, since one that is called off deletes it.
        ledger.latest().allocation().blobberDetails().stream()
                .filter(held -> held.state() != SlotState.REPAIRING)
                .forEach(held -> unsafe.removeIf(server -> server.member().id().equals(held.blobberId())));
        unsafe.addAll(List.of(villain, blobber));
        if (census.slotsOf(file, unsafe) >= census.layout().data()
                && blobber.machine()
                        .disk()
                        .rot(census.pathOf(blobber, file, slot.get().slot()), world.random())) {
            blobber.blame();
            world.trace()
                    .tell(
                            Count.SHARDS_ROTTED,
                            "a bit of " + file.path() + " rots on "
                                    + blobber.member().name());
        }
    }

    void emptyDisk() {
        if (villain.machine().disk().empty(census.folderOf(villain))) {
            villain.blame();
            world.trace().tell(Count.DISKS_EMPTIED, villain.member().name() + " loses its shards");
        }
    }

    void backUp() {
        backup = Optional.of(villain.machine().disk().image());
    }

    /** For a villain that is down. */
    void restoreBackup() {
        villain.blame();
        villain.machine().disk().restore(backup.orElseThrow());
        world.trace().tell(Count.OLD_BACKUPS_RESTORED, villain.member().name() + " is restored from an old backup");
    }

    void lie(Role role) {
        Server liar = role == Role.BLOBBER ? villain : perjurer;
        liar.blame();
        liar.liar().setLying(true);
        world.trace().tell(liar.member().name() + " begins to lie");
    }

    void stopLying() {
        villain.liar().setLying(false);
        perjurer.liar().setLying(false);
    }
}
