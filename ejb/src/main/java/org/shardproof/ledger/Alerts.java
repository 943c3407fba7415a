package org.shardproof.ledger;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.ledger.Alert;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.Restoration;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.chain.Chain;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.Outage;
import org.shardproof.ledger.registry.Registry;

/** Works out what needs an operator or an owner. Nothing is stored, so an alert ends when its cause does. */
final class Alerts {
    private final EntityManager entities;
    private final Settings settings;
    private final long round;
    private final Registry registry;

    Alerts(EntityManager entities, Settings settings, long round) {
        this.entities = entities;
        this.settings = settings;
        this.round = round;
        this.registry = new Registry(entities);
    }

    /** {@code unreadable} counts the files that have too few shards in reach. */
    List<Alert> about(List<AllocationEntity> allocations, long unreadable) {
        List<Alert> alerts = new ArrayList<>(
                new Outage(entities, settings, round).alert().stream().toList());
        boolean isMass = !alerts.isEmpty();
        for (NodeEntity node : registry.all(Role.BLOBBER)) {
            if (node.state(round) == NodeInfo.State.UNAVAILABLE) {
                alerts.add(new Alert(
                        Alert.Kind.DISK_AWAY,
                        node.name(),
                        node.name()
                                + " does not find its disk; mount it, or if it is gone for good run 'shardproof node replace-disk "
                                + node.name() + "'"));
            } else if (node.state(round) == NodeInfo.State.UNRESPONSIVE) {
                alerts.add(new Alert(
                        Alert.Kind.UNRESPONSIVE,
                        node.name(),
                        node.name() + " sends health checks, but serves nothing at " + node.url()));
            } else if (!isMass && node.state(round) == NodeInfo.State.OFFLINE && node.isAbsconding()) {
                alerts.add(
                        new Alert(
                                Alert.Kind.OFFLINE,
                                node.name(),
                                node.name()
                                        + " went offline with data in its keeping; bring it back before it forfeits its stake"));
            }
        }
        for (AllocationEntity allocation : allocations) {
            String name = "allocation " + allocation.id().substring(0, 12);
            List<SlotEntity> slots = new Allocations(entities).slots(allocation.id());
            long waiting = slots.stream().filter(this::lacksTarget).count();
            if (waiting > 0) {
                alerts.add(new Alert(
                        Alert.Kind.NO_TARGET,
                        allocation.id(),
                        "no blobber can take " + waiting + " of the slots of " + name
                                + "; add one with room and stake"));
            }
            int files = unrebuilt(allocation.id(), slots).size();
            if (files > 0) {
                alerts.add(
                        new Alert(
                                Alert.Kind.UNREBUILDABLE,
                                allocation.id(),
                                files + " of the files in " + name
                                        + " cannot be rebuilt from the shards in reach; that is tried again when blobbers return"));
            }
        }
        alerts.addAll(new Restoration(entities).alerts());
        if (unreadable > 0) {
            alerts.add(new Alert(
                    Alert.Kind.OUT_OF_REACH, "", unreadable + " of the files cannot be read until blobbers return"));
        }
        return alerts;
    }

    /** Deadlines count in rounds, so without new ones every node would seem to stay online. */
    Optional<Alert> ifStalled(long now) {
        return new Chain(entities)
                .latest()
                .map(last -> now - last.creationDate())
                .filter(silent -> silent > 60 + 10 * settings.get(Setting.ROUND_MILLIS) / 1000)
                .map(silent -> new Alert(
                        Alert.Kind.LEDGER_STALLED,
                        "",
                        "the ledger has made no round for " + silent
                                + " s, so nothing is checked or repaired; see its log, disk and database"));
    }

    /** The files that a rebuild has failed on, and that are still stored as they were. */
    List<ObjectRecord> unrebuilt(String allocationId, List<SlotEntity> slots) {
        ObjectRecords records = new ObjectRecords(entities, allocationId);
        return slots.stream()
                .flatMap(slot -> Stream.concat(slot.trouble().gaps().stream(), slot.trouble().stuck().stream())
                        .flatMap(gap -> records
                                .find(gap.pathHash())
                                .filter(file -> !file.isDirectory()
                                        && file.roots(slot.index())
                                                .validationRoot()
                                                .equals(gap.validationRoot()))
                                .stream()))
                .distinct()
                .toList();
    }

    private boolean lacksTarget(SlotEntity slot) {
        return slot.order() == null
                && slot.need(registry.require(slot.blobberId()), round, settings)
                        .isPresent();
    }
}
