package org.shardproof.cli.context;

import java.util.List;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;

/** Allocations as users name them. */
public final class AllocationNames {
    private AllocationNames() {}

    /** The one whose id starts like that. */
    public static Allocation find(String allocation, List<Allocation> owned) {
        String start = allocation.strip().toLowerCase(Locale.ROOT);
        List<Allocation> matches = owned.stream()
                .filter(found -> !start.isEmpty() && found.id().hex().startsWith(start))
                .toList();
        ShardproofException.require(
                matches.size() == 1,
                ErrorCode.NOT_FOUND,
                "this wallet has " + (matches.isEmpty() ? "no" : "more than one") + " allocation whose id starts with '"
                        + allocation + "'; 'shardproof allocation list' shows them");
        return matches.get(0);
    }
}
