package org.shardproof.ledger.health;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.shardproof.core.config.Setting;
import org.shardproof.core.config.Settings;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.ledger.adoption.AdoptionService;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.NoticeAlerts;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.backup.BackupService;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.Outage;
import org.shardproof.ledger.registry.ValidatorPool;
import org.shardproof.ledger.repair.StallDetector;
import org.shardproof.ledger.sampling.SampleFreshness;

/** Works out what needs an operator or an owner. Nothing is stored, so an alert ends when its cause does. */
public final class Alerts {
    private final AllocationRepository allocations;
    private final RestoreService restoration;
    private final AdoptionService adoption;
    private final NodeRepository nodes;
    private final ValidatorPool validators;
    private final ChainRepository chain;
    private final BookRepository books;
    private final StallDetector stalls;
    private final BackupService backups;
    private final SampleFreshness freshness;
    private final long round;
    private final Settings settings;

    public Alerts(
            AllocationRepository allocations,
            RestoreService restoration,
            AdoptionService adoption,
            NodeRepository nodes,
            ValidatorPool validators,
            ChainRepository chain,
            BookRepository books,
            StallDetector stalls,
            BackupService backups,
            SampleFreshness freshness,
            long round) {
        this.allocations = allocations;
        this.restoration = restoration;
        this.adoption = adoption;
        this.nodes = nodes;
        this.validators = validators;
        this.chain = chain;
        this.books = books;
        this.stalls = stalls;
        this.backups = backups;
        this.freshness = freshness;
        this.round = round;
        this.settings = freshness.settings();
    }

    /** Those of the nodes, and of the allocations of one owner, or of all if the id is empty. */
    List<Alert> about(String ownerId, List<LossMargins> all) {
        long unreadable = LossMargins.files(all, LossMargins.Margin::isLost);
        List<Alert> alerts = new ArrayList<>(ifStalled().stream().toList());
        alerts.addAll(ofBlobbers());
        all.forEach(margins -> alerts.addAll(of(margins)));
        alerts.addAll(ofRepairs(all));
        alerts.addAll(restoration.alerts(ownerId));
        alerts.addAll(adoption.alerts(ownerId));
        if (unreadable > 0) {
            alerts.add(new Alert(
                    Alert.Kind.OUT_OF_REACH,
                    "",
                    unreadable + " of the stored objects cannot be read, since too few of their shards are in reach"));
        }
        long withoutMargin = LossMargins.files(all, margin -> margin.blobbers() == 0);
        if (withoutMargin > 0) {
            alerts.add(new Alert(
                    Alert.Kind.NO_MARGIN,
                    "",
                    withoutMargin + " of the stored objects would be out of reach after one more loss"));
        }
        if (!all.isEmpty()) {
            ofProofs().ifPresent(alerts::add);
        }
        ofUnchecked(all).ifPresent(alerts::add);
        alerts.addAll(backups.alerts());
        return alerts;
    }

    private List<Alert> ofBlobbers() {
        List<Alert> alerts = new ArrayList<>(
                new Outage(nodes, books, settings, round).alert().stream().toList());
        boolean isMass = !alerts.isEmpty();
        for (NodeEntity node : nodes.unsteadyBlobbers(round)) {
            if (node.state(round) == NodeInfo.State.UNAVAILABLE) {
                alerts.add(new Alert(
                        Alert.Kind.DISK_AWAY,
                        node.name(),
                        node.name()
                                + " does not find its disk; on its server, mount it, or if it is gone for good run 'shardproof node replace-disk "
                                + node.name() + "'"));
            } else if (node.state(round) == NodeInfo.State.UNRESPONSIVE) {
                alerts.add(new Alert(
                        Alert.Kind.UNRESPONSIVE,
                        node.name(),
                        node.name() + " sends health checks, but serves nothing at " + node.url()));
            } else if (!isMass && node.state(round) == NodeInfo.State.OFFLINE && node.hasLeftWithData()) {
                alerts.add(
                        new Alert(
                                Alert.Kind.OFFLINE,
                                node.name(),
                                node.name()
                                        + (node.isRegistered()
                                                ? " went offline with data in its keeping; its operator must bring it back before it forfeits its stake"
                                                : " holds adopted slots, and has not joined this ledger; they are rebuilt elsewhere unless it does")));
            }
        }
        return alerts;
    }

    private List<Alert> of(LossMargins margins) {
        AllocationEntity allocation = margins.allocation();
        String name = name(allocation.id());
        List<Alert> alerts = new ArrayList<>();
        long waiting = margins.slots().stream().filter(this::lacksTarget).count();
        if (waiting > 0) {
            alerts.add(new Alert(
                    Alert.Kind.NO_TARGET,
                    allocation.id().hex(),
                    "no blobber can take " + waiting + " of the slots of " + name + "; add one with room and stake"));
        }
        new NoticeAlerts(allocation.id(), allocations.objects(allocation.id()))
                .above(settings.get(Setting.NOTICE_ALERT_PERCENT))
                .ifPresent(alerts::add);
        int files = margins.unrebuilt().size();
        if (files > 0) {
            alerts.add(new Alert(
                    Alert.Kind.UNREBUILDABLE,
                    allocation.id().hex(),
                    files + " of the stored objects in " + name
                            + " cannot be rebuilt from the shards in reach; that is tried again when blobbers return"));
        }
        if (margins.placement().haveSinglePointOfFailure()
                && !allocations.terms(allocation.id()).allowSameMachine()) {
            alerts.add(new Alert(
                    Alert.Kind.SINGLE_POINT_OF_FAILURE,
                    allocation.id().hex(),
                    name + " has " + margins.placement().domains().weakest()
                            + ", and would not outlast the loss of that machine; " + remedy(margins)));
        }
        return alerts;
    }

    private String remedy(LossMargins margins) {
        if (!margins.allocation().isRecorded()) {
            return "the slots of a Züs client's allocation cannot move, so copy its files to a new one";
        }
        return allocations.terms(margins.allocation().id()).blobbers().isEmpty()
                ? "its slots move once other machines have blobbers with room"
                : "its owner named those blobbers, so drain one once other machines have blobbers with room";
    }

    /** One for each allocation, since that is what the webhook tells alerts apart by. */
    private List<Alert> ofRepairs(List<LossMargins> all) {
        Map<AllocationId, List<RepairOrder>> stalled =
                stalls.stalled().stream().collect(Collectors.groupingBy(RepairOrder::allocationId));
        return all.stream()
                .map(margins -> margins.allocation().id())
                .filter(stalled::containsKey)
                .map(id -> new Alert(
                        Alert.Kind.REPAIR_STALLED,
                        id.hex(),
                        "the repair of " + name(id) + " makes no progress: "
                                + stalled.getOrDefault(id, List.of()).stream()
                                        .map(order -> "slot " + order.slot() + " on "
                                                + nodes.require(order.targetId())
                                                        .name())
                                        .collect(Collectors.joining(", "))
                                + "; see Jobs in that server's console"))
                .toList();
    }

    private Optional<Alert> ofProofs() {
        if (settings.get(Setting.CHALLENGE_ENABLED) == 0) {
            return Optional.of(new Alert(
                    Alert.Kind.UNCHECKED,
                    Setting.CHALLENGE_ENABLED.key(),
                    "no proofs run, since the ledger's setting " + Setting.CHALLENGE_ENABLED.key() + " is 0"));
        }
        int up = validators.available(round).size();
        long wanted = settings.get(Setting.CHALLENGE_VALIDATORS);
        return up >= wanted
                ? Optional.empty()
                : Optional.of(new Alert(
                        Alert.Kind.TOO_FEW_VALIDATORS,
                        "",
                        "no proofs run, since " + up + " of the " + wanted + " validators that they need "
                                + (up == 1 ? "is" : "are") + " online and staked; bring validators back, or add some"));
    }

    private Optional<Alert> ofUnchecked(List<LossMargins> all) {
        long files = LossMargins.files(all, margin -> !margin.checked());
        if (files == 0) {
            return Optional.empty();
        }
        String cause = all.stream().anyMatch(margins -> margins.unsurveyed() > 0)
                ? "damaged slots, and the ledger has yet to see whether they can be read"
                : "blobbers that have failed their last sample, or served none for over " + freshness.seconds() / 60
                        + " minutes; if that lasts, see the ledger's timer 'sampling'";
        return Optional.of(new Alert(Alert.Kind.UNCHECKED, "", files + " of the stored objects depend on " + cause));
    }

    private static String name(AllocationId allocationId) {
        return "allocation " + allocationId.shortForm();
    }

    /** Deadlines count in rounds, so without new ones every node would seem to stay online. */
    private Optional<Alert> ifStalled() {
        return chain.latest()
                .map(last -> freshness.now() - last.creationDate())
                .filter(silent -> silent > 60 + 10 * settings.get(Setting.ROUND_MILLIS) / 1000)
                .map(silent -> new Alert(
                        Alert.Kind.LEDGER_STALLED,
                        "",
                        "the ledger has made no round for " + silent
                                + " s, so nothing is checked or repaired; see its log, disk and database"));
    }

    private boolean lacksTarget(SlotEntity slot) {
        return slot.order() == null
                && slot.repairReason(nodes.require(slot.blobberId()), round, settings)
                        .isPresent();
    }
}
