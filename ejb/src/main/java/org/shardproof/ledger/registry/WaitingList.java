package org.shardproof.ledger.registry;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;

/**
 * The nodes whose registration this server has refused for lack of admission. Anybody can ask, so the list is short and is kept only
 * in memory. A node asks again every few seconds.
 */
public final class WaitingList {
    public static final int LIMIT = 200;
    public static final Duration KEPT = Duration.ofMinutes(1);

    private record Entry(WaitingNodes.Node node, Instant asked) {}

    private final Clock clock;
    private final Map<NodeId, Entry> entries = new HashMap<>();
    private Instant turnedAway = Instant.EPOCH;

    public WaitingList(Clock clock) {
        this.clock = clock;
    }

    /** Refuses a name or URL that could not be registered. A newcomer never pushes out a node that keeps asking. */
    public synchronized void add(NodeId id, Input.Registration registration) {
        String url = registration.settings().url();
        RegistrationService.checkUrl(url);
        WaitingNodes.Node node = new WaitingNodes.Node(
                id,
                RegistrationService.nameOf(id, registration),
                registration instanceof Input.AddBlobber ? Role.BLOBBER : Role.VALIDATOR,
                url);
        dropSilent();
        if (entries.size() < LIMIT || entries.containsKey(id)) {
            entries.put(id, new Entry(node, clock.instant()));
        } else {
            turnedAway = clock.instant();
        }
    }

    /** By name. */
    public synchronized WaitingNodes read(ProviderRules admissions) {
        dropSilent();
        entries.values()
                .removeIf(entry ->
                        admissions.isAdmitted(entry.node().id(), entry.node().role()));
        return new WaitingNodes(
                entries.values().stream()
                        .map(Entry::node)
                        .sorted(Comparator.comparing(WaitingNodes.Node::name)
                                .thenComparing(node -> node.id().hex()))
                        .toList(),
                isRecent(turnedAway));
    }

    private void dropSilent() {
        entries.values().removeIf(entry -> !isRecent(entry.asked()));
    }

    /** abs() lets an entry end when the clock is set back. */
    private boolean isRecent(Instant time) {
        return Duration.between(time, clock.instant()).abs().compareTo(KEPT) <= 0;
    }
}
