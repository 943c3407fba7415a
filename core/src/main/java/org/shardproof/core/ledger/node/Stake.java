package org.shardproof.core.ledger.node;

/** One wallet's stake in a node, and the reward that it has yet to collect. */
public record Stake(String delegateId, long balance, long reward) {
    public Stake plus(long staked, long earned) {
        return new Stake(delegateId, balance + staked, reward + earned);
    }
}
