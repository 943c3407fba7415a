package org.shardproof.core.ledger.reply;

/** A page of the challenges that were opened from one Unix time to another, both included, newest first. */
public record Listing(boolean failedOnly, long from, long to, int offset, int limit) {
    public static Listing latest(int limit) {
        return new Listing(false, 0, Long.MAX_VALUE, 0, limit);
    }
}
