package org.shardproof.core.books;

import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.ReadMarker;

/** Posts the transactions whose effect on the books follows from what their sender signed, and from nothing else. */
public final class Bookkeeper {
    private final Books books;
    private final String ledgerId;
    private final WalletRules wallets;
    private final ProviderRules providers;
    private final AllocationRules allocations;

    public Bookkeeper(Books books, String ledgerId) {
        this.books = books;
        this.ledgerId = ledgerId;
        this.wallets = new WalletRules(books);
        this.providers = new ProviderRules(books);
        this.allocations = new AllocationRules(books);
    }

    /** For a transaction that is not a call. Data is only kept in the log. */
    public void post(Transaction transaction) {
        if (transaction.transactionType() == Transaction.TRANSFER) {
            wallets.transfer(transaction.clientId(), transaction.toClientId(), transaction.transactionValue());
        }
    }

    /** Returns the call's output, where the books give it one. */
    public String post(Transaction transaction, Input input) {
        String sender = transaction.clientId();
        long value = transaction.transactionValue();
        input.function().checkCallable(sender.equals(ledgerId), value);
        switch (input.function()) {
            case SET_CHARTER -> setRules((Input.SetRules) input);
            case ISSUE -> wallets.issue(sender, (Input.Issue) input);
            case ADMIT_NODE -> providers.admit(sender, sender.equals(ledgerId), (Input.AdmitNode) input);
            case ADD_BLOBBER -> providers.register(new NodeId(sender), Role.BLOBBER, (Input.Registration) input);
            case ADD_VALIDATOR -> providers.register(new NodeId(sender), Role.VALIDATOR, (Input.Registration) input);
            case UPDATE_BLOBBER_SETTINGS -> update(sender, Role.BLOBBER, (Input.SettingsUpdate) input);
            case UPDATE_VALIDATOR_SETTINGS -> update(sender, Role.VALIDATOR, (Input.SettingsUpdate) input);
            case REMOVE_NODE -> providers.remove((Input.RemoveNode) input);
            case STAKE_POOL_LOCK -> providers.stake(sender, (Input.StakeCall) input, value);
            case WRITE_POOL_LOCK -> allocations.fund(sender, allocationOf(input), value);
            case READ_POOL_LOCK -> wallets.lockForReads(sender, ((Input.ReadPoolLock) input).targetId(), value);
            case UPDATE_ALLOCATION -> allocations.update(sender, (Input.UpdateAllocation) input);
            case UPDATE_ALLOCATION_REQUEST -> allocations.update(sender, (Input.ZusUpdateAllocation) input, value);
            case REVIEW_ALLOCATION ->
                allocations.review(allocationOf(input), ((Input.ReviewAllocation) input).protectedSeconds());
            case CANCEL_ALLOCATION, FINALIZE_ALLOCATION -> new Endings(books).endNow(sender, (Input.Ending) input);
            case RESUME_ALLOCATION -> new Endings(books).resume(sender, allocationOf(input));
            case ADOPT_ALLOCATION -> new AdoptionRules(books).adopt((AdoptionCall.AdoptAllocation) input);
            case STAKE_POOL_UNLOCK, COLLECT_REWARD, READ_POOL_UNLOCK -> {
                return Json.text(new Outputs.Paid(payOut(sender, input)));
            }
            case READ_REDEEM -> {
                return payForReads(sender, ((Input.ReadRedeem) input).readMarker());
            }
            // These depend on what the ledger decides, which is in their output.
            case NEW_ALLOCATION_REQUEST,
                    RESTORE_ALLOCATION,
                    COMMIT_CONNECTION,
                    GENERATE_CHALLENGE,
                    CHALLENGE_RESPONSE,
                    EXPIRE_CHALLENGES,
                    CHALLENGE_AVAILABILITY,
                    DRAW_AVAILABILITY,
                    ATTEST_AVAILABILITY,
                    CLOSE_AVAILABILITY -> {}
            case BLOBBER_HEALTH_CHECK,
                    VALIDATOR_HEALTH_CHECK,
                    GO_OFFLINE,
                    DISK_AWAY,
                    DRAIN_NODE,
                    REPLACE_BLOBBER,
                    REPORT_LOSS,
                    REPORT_BAD_BLOCKS,
                    REPAIR_FAILED,
                    SHOW_TICKETS,
                    COMMIT_OBJECTS,
                    ROLLBACK_OBJECTS,
                    RESTORE_VERSIONS,
                    ADD_SHARE,
                    REVOKE_SHARE,
                    REPAIR_MARKER,
                    ADOPT_FROM,
                    HAND_IN_EVIDENCE,
                    RENEW_MARKER,
                    RESUME_SLOT,
                    NEW_READ_POOL,
                    CHECKPOINT -> {}
        }
        return "";
    }

    private void setRules(Input.SetRules rules) {
        ShardproofException.require(
                rules.format() == Books.FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                "the books are in format " + rules.format() + "; this version reads format " + Books.FORMAT);
        books.settings().rules = rules;
    }

    private void update(String sender, Role role, Input.SettingsUpdate update) {
        providers.update(sender, role, update.id(), update.settings());
    }

    private static AllocationId allocationOf(Input input) {
        return ((Input.AllocationCall) input).allocationId();
    }

    private long payOut(String sender, Input input) {
        if (input instanceof Input.StakePoolUnlock call) {
            return providers.unstake(sender, call);
        }
        return input instanceof Input.CollectReward call
                ? providers.collect(sender, call)
                : wallets.unlockReads(sender);
    }

    private String payForReads(String sender, ReadMarker marker) {
        return Json.text(
                List.of(new Outputs.ReadPaid(marker.clientId(), wallets.payForReads(new NodeId(sender), marker))));
    }
}
