package org.shardproof.ledger.invitation;

import java.util.List;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.Coins;
import org.shardproof.core.books.Payments;
import org.shardproof.core.config.Quantities;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.FailureDomains;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.node.ProviderInfo;

/** The layout that an invited user's allocation gets on this network, and its price. */
record FirstAllocation(Layout layout, long slotBytes, long dearestPrice) {
    /** Best first. */
    private static final List<Layout> LAYOUTS =
            List.of(Layout.DEFAULT, new Layout(3, 2), new Layout(2, 2), new Layout(1, 2), new Layout(1, 1));

    /** The best that has room, and outlasts the loss of a machine unless the network is the local one. */
    static FirstAllocation of(long size, List<ProviderInfo> nodes) {
        for (Layout layout : LAYOUTS) {
            long slotBytes = (size + layout.data() - 1) / layout.data();
            List<ProviderInfo> fit = nodes.stream()
                    .filter(node -> node.role() == Role.BLOBBER
                            && node.admitted()
                            && !node.notAvailable()
                            && Math.min(node.capacity(), node.stakedCapacity()) - node.allocated() >= slotBytes)
                    .toList();
            if (slotsAmong(fit, layout) >= layout.slots()) {
                return new FirstAllocation(
                        layout,
                        slotBytes,
                        fit.stream()
                                .mapToLong(node -> node.terms().writePrice())
                                .max()
                                .orElseThrow());
            }
        }
        throw new ShardproofException(
                ErrorCode.TOO_FEW_BLOBBERS,
                "the network has no room for " + Quantities.readableBytes(size)
                        + " that would outlast the loss of a machine; the token is still good, so try it again once more have joined");
    }

    /** Of keeping it full for so long, and for at least the one term that is locked when it is made. */
    long price(long seconds) {
        long perSlot = Payments.storage(slotBytes, dearestPrice, Math.max(seconds, PriceRange.TIME_UNIT_SECONDS));
        return Math.min(perSlot, Coins.SUPPLY / layout.slots()) * layout.slots();
    }

    private static long slotsAmong(List<ProviderInfo> blobbers, Layout layout) {
        if (blobbers.stream().allMatch(node -> FailureDomains.isLocal(node.url(), node.failureDomain()))) {
            return blobbers.size();
        }
        return blobbers.stream()
                .collect(Collectors.groupingBy(ProviderInfo::failureDomain, Collectors.counting()))
                .values()
                .stream()
                .mapToLong(count -> Math.min(count, layout.parity()))
                .sum();
    }
}
