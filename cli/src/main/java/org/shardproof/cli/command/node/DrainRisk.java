package org.shardproof.cli.command.node;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.FailureDomains;
import org.shardproof.core.ledger.node.ProviderInfo;

/** An allocation that would not outlast the loss of one machine, which {@code weakest} names. */
record DrainRisk(AllocationId allocation, String weakest) {
    /** As its slots are now. */
    static Optional<DrainRisk> of(Allocation allocation) {
        return after(allocation, Set.of(), List.of());
    }

    /** Once the slots of those that are {@code leaving} have gone to the best places among {@code takers}. The ledger may find fewer fit. */
    static Optional<DrainRisk> after(Allocation allocation, Set<NodeId> leaving, List<ProviderInfo> takers) {
        if (!allocation.isRecorded() || !allocation.isInUse()) {
            return Optional.empty();
        }
        List<ProviderInfo> holders = new ArrayList<>(allocation.blobbers());
        List<ProviderInfo> spare = new ArrayList<>(takers);
        spare.removeIf(node ->
                leaving.contains(node.id()) || allocation.slotOf(node.id()).isPresent());
        // A primary is last, and moves first.
        for (int at = holders.size() - 1; at >= 0; at--) {
            if (leaving.contains(holders.get(at).id()) && !spare.isEmpty()) {
                FailureDomains others = domains(allocation, holders);
                ProviderInfo best = Collections.min(
                        spare,
                        Comparator.comparing((ProviderInfo node) -> domain(node).equals(others.primary()))
                                .thenComparingLong(node -> holders.stream()
                                        .filter(holder -> !leaving.contains(holder.id())
                                                && domain(holder).equals(domain(node)))
                                        .count()));
                spare.remove(best);
                holders.set(at, best);
            }
        }
        return Optional.of(domains(allocation, holders))
                .filter(domains -> domains.losses() < 1)
                .map(domains -> new DrainRisk(allocation.id(), domains.weakest()));
    }

    String warning(String verb) {
        return "Warning: allocation " + allocation.shortForm() + " " + verb + " " + weakest
                + ", so the loss of that one machine would lose every file.";
    }

    private static FailureDomains domains(Allocation allocation, List<ProviderInfo> holders) {
        int slots = allocation.layout().slots();
        return new FailureDomains(
                allocation.dataShards(),
                holders.stream().limit(slots).map(DrainRisk::domain).toList(),
                allocation.hasPrimary() ? domain(holders.get(slots)) : null);
    }

    /** The local network is known to be one machine, and does not count. */
    private static String domain(ProviderInfo node) {
        return FailureDomains.isLocal(node.url(), node.failureDomain()) ? node.name() : node.failureDomain();
    }
}
