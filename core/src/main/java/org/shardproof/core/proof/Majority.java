package org.shardproof.core.proof;

import java.util.Collection;

/** What a challenge's valid tickets add up to. Validators that are silent count against both results. */
public enum Majority {
    /** More than half of the validators accepted the proof. */
    PASSED,
    /** More than half answered, but no more than half accepted it. */
    FAILED,
    /** No more than half answered. */
    CANCELLED;

    public static Majority of(Collection<ValidationTicket> tickets, int validators) {
        if (2 * tickets.stream().filter(ValidationTicket::success).count() > validators) {
            return PASSED;
        }
        return 2 * tickets.size() > validators ? FAILED : CANCELLED;
    }
}
