package org.shardproof.core.ledger.trail;

/**
 * How many more blobbers, or else whole machines, an allocation could lose. A slot with any damage counts as lost, so at -1
 * files may be unreadable, but need not be.
 */
public record Margin(long blobbers, long machines) {
    public Margin min(Margin other) {
        return new Margin(Math.min(blobbers, other.blobbers), Math.min(machines, other.machines));
    }
}
