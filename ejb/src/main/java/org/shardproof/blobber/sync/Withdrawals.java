package org.shardproof.blobber.sync;

import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlotEntity;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.node.NodeContext;

/** Keeps each owner's latest withdrawal of notices, and hands it back to a ledger that was restored or is new. */
public final class Withdrawals {
    private static final Logger LOG = Logger.getLogger(Withdrawals.class.getName());

    private final NodeContext node;
    private final LocalSlots localSlots;

    public Withdrawals(NodeContext node, LocalSlots localSlots) {
        this.node = node;
        this.localSlots = localSlots;
    }

    public void accept(SlotTerms terms, Withdrawal withdrawal) {
        withdrawal.check(
                terms.owner(), terms.allocationId(), node.clock().instant().getEpochSecond());
        localSlots.change(terms.allocationId(), local -> local.row().withdraw(withdrawal));
    }

    /** For an allocation of which the blobber holds a slot. Returns false if it has to be tried again. */
    public boolean exchange(Allocation allocation) {
        LocalSlotEntity row = localSlots.read(allocation.id(), LocalSlot::row);
        Withdrawal own = row.withdrawal();
        Withdrawal ledgers = allocation.withdrawal();
        try {
            if (ledgers != null && ledgers.upTo() > Withdrawal.reachOf(own)) {
                accept(row.terms(), ledgers);
            } else if (own != null && own.upTo() > Withdrawal.reachOf(ledgers)) {
                node.ledger().withdraw(own);
            }
            return true;
        } catch (ShardproofException e) {
            LOG.log(Level.FINE, "the next sync tries again", e);
            return false;
        }
    }
}
