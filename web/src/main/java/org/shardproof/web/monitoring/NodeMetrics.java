package org.shardproof.web.monitoring;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Inject;
import jakarta.servlet.ServletContext;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.eclipse.microprofile.metrics.Metadata;
import org.eclipse.microprofile.metrics.MetricRegistry;
import org.eclipse.microprofile.metrics.Tag;
import org.shardproof.blobber.Blobber;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.host.ScheduledWorker;
import org.shardproof.node.ExpiringCache;
import org.shardproof.node.Node;

/** Gauges for the hosted nodes. What the ledger knows of a node is NaN while the ledger cannot be reached. */
@ApplicationScoped
public class NodeMetrics {
    private final ExpiringCache<String, Optional<Replies.Status>> statusCache =
            new ExpiringCache<>(Clock.systemUTC(), Duration.ofSeconds(2));

    @EJB
    private NodeHost host;

    @Inject
    private MetricRegistry registry;

    void register(@Observes @Initialized(ApplicationScoped.class) ServletContext started) {
        HostedNodes nodes = host.nodes();
        for (Node node : nodes.all()) {
            Tag name = new Tag("node", node.context().name());
            gauge(
                    "node_up",
                    "1 while the node serves and reaches the ledger",
                    () -> nodes.health(name.getTagValue()).up() ? 1 : 0,
                    name,
                    new Tag("role", node.role().wire()));
            gauge(
                    "ledger_reachable",
                    "1 while the ledger answers this server",
                    () -> cachedStatus().isPresent() ? 1 : 0,
                    name);
            if (node.role() == Role.LEDGER) {
                registerNetworkGauges(name);
            } else {
                registerProviderGauges(node.context().id(), name);
            }
            if (node instanceof Blobber blobber) {
                gauge("disk_free_bytes", "Room on the blobber's disk", blobber::freeBytes, name);
            }
        }
        for (ScheduledWorker worker : nodes.workers()) {
            Tag[] tags = {
                new Tag("node", worker.state().node()),
                new Tag("timer", worker.state().name())
            };
            gauge(
                    "timer_last_run_seconds",
                    "When the timer's step last ended, in Unix time",
                    () -> worker.state().lastRun() / 1000,
                    tags);
            gauge(
                    "timer_failures",
                    "Steps that have failed since the start",
                    () -> worker.state().failures(),
                    tags);
        }
    }

    private void registerNetworkGauges(Tag name) {
        gauge("round", "The ledger's latest round", fromStatus(Replies.Status::round), name);
        gauge(
                "files",
                "Stored objects with data: packs of volumes, and plain files",
                fromStatus(Replies.Status::files),
                name);
        gauge(
                "files_degraded",
                "Stored objects that lack a shard, and can be read",
                fromStatus(Replies.Status::degraded),
                name);
        gauge("files_lost", "Stored objects with too few shards in reach", fromStatus(Replies.Status::lost), name);
        gauge(
                "files_unchecked",
                "Stored objects that have had no recent check",
                fromStatus(Replies.Status::unchecked),
                name);
        registerSafetyGauges(name);
        gauge("repairs", "Slots in the repair queue", fromStatus(Replies.Status::repairs), name);
        gauge(
                "challenges_open",
                "Proof challenges that await an answer",
                fromStatus(status -> status.challenges().open()),
                name);
        gauge(
                "alerts",
                "Open alerts and warnings",
                fromStatus(status -> status.alerts().size() + status.warnings().size()),
                name);
        for (Alert.Kind kind : EnumSet.complementOf(EnumSet.of(Alert.Kind.LEDGER_AWAY))) {
            gauge(
                    "alerts_by_kind",
                    "Open alerts and warnings of that kind",
                    fromStatus(status -> count(status, kind)),
                    name,
                    new Tag("kind", kind.name().toLowerCase(Locale.ROOT)));
        }
        for (NodeInfo.State state : NodeInfo.State.values()) {
            Tag tag = new Tag("state", state.wire());
            gauge(
                    "blobbers",
                    "Blobbers in the network",
                    fromStatus(status -> count(status.blobbers(), state)),
                    name,
                    tag);
            gauge(
                    "validators",
                    "Validators in the network",
                    fromStatus(status -> count(status.validators(), state)),
                    name,
                    tag);
        }
    }

    private void registerSafetyGauges(Tag name) {
        gauge(
                "margin_blobbers",
                "The blobbers that every stored object can lose",
                fromStatus(status -> smallestMargin(status.safety().bands())),
                name);
        gauge(
                "margin_machines",
                "The failure domains that every stored object can lose",
                fromStatus(status -> smallestMargin(status.safety().machineBands())),
                name);
        for (Overview.Verdict.State state : Overview.Verdict.State.values()) {
            gauge(
                    "safety",
                    "1 for the state that the stored objects are in",
                    fromStatus(status -> status.safety().verdict().state() == state ? 1 : 0),
                    name,
                    new Tag("state", state.wire()));
        }
    }

    private static double smallestMargin(List<Overview.MarginCount> margins) {
        return margins.isEmpty() ? Double.NaN : (double) margins.get(0).losses();
    }

    /** As the webhook counts them. */
    private static long count(Replies.Status status, Alert.Kind kind) {
        return Stream.concat(
                        status.alerts().stream(), status.warnings().stream().flatMap(Alert::of))
                .filter(alert -> alert.kind() == kind)
                .count();
    }

    private static long count(List<NodeInfo> nodes, NodeInfo.State state) {
        return nodes.stream().filter(node -> node.state() == state).count();
    }

    private void registerProviderGauges(NodeId id, Tag name) {
        Function<ToDoubleFunction<NodeInfo>, Supplier<Number>> ofNode =
                figure -> fromStatus(status -> Stream.concat(status.blobbers().stream(), status.validators().stream())
                        .filter(node -> node.id().equals(id))
                        .mapToDouble(figure)
                        .sum());
        gauge("challenges_passed", "Challenges that the node has passed", ofNode.apply(NodeInfo::passed), name);
        gauge("challenges_failed", "Challenges and samples that it has failed", ofNode.apply(NodeInfo::failed), name);
        gauge("stake_credits", "Its stake", ofNode.apply(node -> (double) node.stake() / Coins.CREDIT), name);
        gauge(
                "earned_credits",
                "All that it has earned",
                ofNode.apply(node -> (double) node.earned() / Coins.CREDIT),
                name);
        gauge(
                "slashed_credits",
                "All that it has been slashed",
                ofNode.apply(node -> (double) node.slashed() / Coins.CREDIT),
                name);
    }

    private Supplier<Number> fromStatus(ToDoubleFunction<Replies.Status> figure) {
        return () -> cachedStatus().map(figure::applyAsDouble).orElse(Double.NaN);
    }

    private Optional<Replies.Status> cachedStatus() {
        return statusCache.get("", () -> Optional.of(status())).flatMap(Function.identity());
    }

    private Optional<Replies.Status> status() {
        try {
            return Optional.of(host.nodes().clients().ledger().status(""));
        } catch (ShardproofException unreachable) {
            return Optional.empty();
        }
    }

    private void gauge(String name, String description, Supplier<Number> value, Tag... tags) {
        registry.gauge(
                Metadata.builder()
                        .withName("shardproof_" + name)
                        .withDescription(description)
                        .build(),
                value,
                tags);
    }
}
