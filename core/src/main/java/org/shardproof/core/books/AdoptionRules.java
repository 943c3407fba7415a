package org.shardproof.core.books;

import java.util.List;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * Opens the account of an allocation whose data is stored already. The credits that paid for it were lost with the books,
 * so it is refused for no lack of funds, stake or room, and costs nothing until it is next renewed.
 */
final class AdoptionRules {
    private final Books books;

    AdoptionRules(Books books) {
        this.books = books;
    }

    void adopt(AdoptionCall.AdoptAllocation call) {
        Transaction request = call.request();
        ShardproofException.require(
                request.isAuthentic(), ErrorCode.INVALID_SIGNATURE, "the owner did not ask for this allocation");
        Input.NewAllocation terms = (Input.NewAllocation) request.input();
        AllocationRules.checkRequest(request, terms);
        ShardproofException.require(
                books.find(AllocationAccount.class, call.allocationId().hex()).isEmpty(),
                ErrorCode.CONFLICT,
                "the ledger has this allocation already");
        int slots = terms.slots().size();
        List<NodeId> blobbers =
                call.roster().blobbers().stream().map(PieceChallenge.Party::id).toList();
        Roster.Terms latest = call.roster().terms();
        ShardproofException.require(
                blobbers.size() == slots
                        && Set.copyOf(blobbers).size() == slots
                        && call.used().size() == slots,
                ErrorCode.INVALID_PARAMETERS,
                "each slot needs a blobber of its own");
        AllocationAccount allocation = new AllocationAccount();
        allocation.id = call.allocationId();
        allocation.ownerKey = new PublicKey(request.publicKey()).hex();
        allocation.dataShards = terms.dataShards();
        allocation.size = latest.size();
        allocation.term = terms.term();
        // Renewal is due a quarter of a term before the end, and would shrink an allocation that has no funds yet.
        allocation.expiry =
                Math.max(latest.expirationDate(), books.now() + PriceRange.TIME_UNIT_SECONDS + allocation.term / 4);
        allocation.autoRenew = latest.autoRenew();
        allocation.readRange = terms.reads();
        allocation.writeRange = terms.writes();
        for (int at = 0; at < slots; at++) {
            NodeId blobberId = blobbers.get(at);
            ProviderAccount blobber = holder(blobberId);
            long used = call.used().get(at);
            SlotAccount slot = new AllocationRules(books)
                    .newSlot(allocation, blobberId, at == terms.layout().slots());
            slot.storedSince = books.now();
            allocation.count(slot, blobber, stats -> stats.resized(used));
            allocation.slots.add(slot);
            call.roster().holders().get(at).formers().forEach(former -> holder(former.id()));
        }
        books.put(allocation.id.hex(), allocation);
    }

    /** A blobber that has not registered gets a blank account, which it takes over if it ever does. */
    private ProviderAccount holder(NodeId blobberId) {
        if (books.find(ProviderAccount.class, blobberId.hex()).isEmpty()) {
            books.put(blobberId.hex(), new ProviderAccount());
        }
        ProviderAccount holder = books.provider(blobberId);
        ShardproofException.require(
                holder.role == Role.BLOBBER, ErrorCode.INVALID_OPERATION, "a slot's holder is not a blobber");
        return holder;
    }
}
