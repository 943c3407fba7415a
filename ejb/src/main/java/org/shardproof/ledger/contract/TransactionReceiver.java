package org.shardproof.ledger.contract;

import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.RecordedVersion;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.ChainService;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.chain.RoundMaker;
import org.shardproof.ledger.registry.WaitingList;
import org.shardproof.ledger.wiring.Repositories;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/**
 * Checks the transactions that are sent to the ledger, and queues them for a round. A commit moves no credits, so it is recorded
 * at once, and its round only logs it. Writers therefore do not wait for the timer that counts deadlines.
 */
public final class TransactionReceiver {
    public static final int WALLETS_AT_ONCE = 16;
    private static final Logger LOG = Logger.getLogger(TransactionReceiver.class.getName());

    private final Semaphore walletChecks = new Semaphore(WALLETS_AT_ONCE);

    /** The database takes writes in order of arrival, so without this a round would wait behind every sender. */
    private final ReentrantLock queueing = new ReentrantLock(true);

    private final NodeContext context;
    private final Governance governance;
    private final TransactionScope<Services> scope;
    private final RoundMaker rounds;
    private final WaitingList waiting;

    public TransactionReceiver(
            NodeContext context, Governance governance, TransactionScope<Services> scope, RoundMaker rounds) {
        this.context = context;
        this.governance = governance;
        this.scope = scope;
        this.rounds = rounds;
        this.waiting = new WaitingList(context.clock());
    }

    public WaitingList waiting() {
        return waiting;
    }

    /** The transaction is on disk when this returns. */
    public Replies.Accepted accept(Transaction transaction) {
        if (scope.read(services -> services.repositories().nodes().find(new NodeId(transaction.clientId())))
                .isPresent()) {
            return queue(transaction);
        }
        // Checking a signature can take milliseconds, so anybody could otherwise keep every thread from the nodes'
        // duties.
        ShardproofException.require(
                walletChecks.tryAcquire(),
                ErrorCode.TOO_MANY_REQUESTS,
                "the ledger checks " + WALLETS_AT_ONCE + " transactions at once; try again");
        try {
            Replies.Accepted accepted = queue(transaction);
            // A large one would keep its sender waiting for this reply, and gains little.
            if (accepted.recorded() == null && transaction.transactionData().length() <= Limits.SMALL_BODY_BYTES) {
                rounds.makeRoundEarly();
            }
            return accepted;
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.NOT_ADMITTED && transaction.input() instanceof Input.Registration registration) {
                waiting.add(new NodeId(transaction.clientId()), registration);
            }
            throw e;
        } finally {
            walletChecks.release();
        }
    }

    private Replies.Accepted queue(Transaction transaction) {
        ChainService.checkEnvelope(
                transaction, context.id().hex(), context.clock().instant().getEpochSecond());
        ShardproofException.require(
                !transaction.clientId().equals(context.id().hex()),
                ErrorCode.INVALID_OPERATION,
                "the ledger's key sends no transactions");
        // What room is left is for the rounds, without which nothing is checked or repaired.
        if (transaction.carriesRecords()) {
            scope.database().requireRoom(transaction.transactionData().length());
        }
        SubmissionPolicy.checkAddress(context, transaction);
        queueing.lock();
        try {
            Optional<RecordedVersion> recorded =
                    ChainService.isQuickCommit(transaction) ? record(transaction) : Optional.empty();
            if (recorded.isEmpty()) {
                scope.update(services -> {
                    admit(services.repositories(), transaction);
                    services.chain().accept(transaction);
                });
            }
            return new Replies.Accepted(
                    transaction.hash(),
                    recorded.map(RecordedVersion::withoutChanges).orElse(null));
        } finally {
            queueing.unlock();
        }
    }

    /** One that fails is left to its round, which puts the failure in the log. */
    private Optional<RecordedVersion> record(Transaction commit) {
        try {
            Input.CommitObjects input = (Input.CommitObjects) commit.input();
            return scope.write(services -> {
                admit(services.repositories(), commit);
                // A commit draws nothing, so it needs no seed.
                Round next = new Round(
                        services.height() + 1,
                        context.clock().instant().getEpochSecond(),
                        0,
                        Hash.NONE,
                        context.wallet(),
                        context.settings());
                return services.chain().acceptAsApplied(commit)
                        ? Optional.of(services.commits().recordObjects(next, commit, input))
                        : Optional.empty();
            });
        } catch (RuntimeException e) {
            LOG.log(Level.FINE, "the commit waits for its round", e);
            return Optional.empty();
        }
    }

    private void admit(Repositories stored, Transaction transaction) {
        governance.checkSender(stored.books().view(), transaction);
        new SubmissionPolicy(stored.chain(), stored.nodes(), stored.books()).checkCapacity(transaction);
    }
}
