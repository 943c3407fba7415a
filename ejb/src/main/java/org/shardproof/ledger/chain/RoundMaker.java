package org.shardproof.ledger.chain;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.MerklePath;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** Makes the next round: its transactions, their effects and its signed header are one database transaction. */
public final class RoundMaker {
    private static final Logger LOG = Logger.getLogger(RoundMaker.class.getName());
    private static final int TRANSACTIONS_PER_ROUND = 200;

    /** How long a transaction may wait for one with a lower nonce. */
    private static final int PENDING_ROUNDS = 600;

    /** The SQL states for a bad value, a broken constraint, a statement at fault and one past a limit. */
    private static final Pattern REFUSED_DATA = Pattern.compile("(21|22|23|42|54)...");

    /** What a round is made with, within its database transaction. */
    public record Parts(ChainRepository chain, BookRepository books, Contract contract) {}

    private final NodeContext node;
    private final TransactionScope<Parts> scope;
    /** Whether the next tick's round has been made already. */
    private final AtomicBoolean ahead = new AtomicBoolean();

    private volatile long seenHeight = -1;
    private volatile boolean leading;

    public RoundMaker(NodeContext node, TransactionScope<Parts> scope) {
        this.node = node;
        this.scope = scope;
    }

    /**
     * The timer's step. Servers that share a database take turns at writing, so no round is made twice. But deadlines
     * count in rounds, so a second timer must not double the pace: a server stands by for as long as another has made a
     * round since its own last tick. Its first tick always makes one, which admits the nodes that it hosts.
     */
    public void tick() {
        if (ahead.get() && scope.read(parts -> parts.chain().waiting().isEmpty())) {
            ahead.set(false);
            return;
        }
        leading = next(height -> {
                    boolean due = seenHeight < 0 || height <= seenHeight;
                    if (!due) {
                        seenHeight = height;
                    }
                    return due;
                })
                .isPresent();
    }

    /**
     * Makes a round now, for a sender who is waiting. The timer then skips its next empty round, so the ledger is never
     * more than one round ahead of it.
     * A server that stands by would take that
     * pause for a failure, so one that may share its database keeps to the timer.
     */
    public void makeRoundEarly() {
        if (leading && scope.database().isEmbedded() && ahead.compareAndSet(false, true)) {
            try {
                next();
            } catch (RuntimeException e) {
                ahead.set(false);
                // The transaction is queued all the same, and the timer reports a fault that lasts.
                LOG.log(Level.FINE, "no early round", e);
            }
        }
    }

    /** Whether this server's timer is the one that makes the rounds. */
    public boolean isLeading() {
        return leading;
    }

    public RoundHeader next() {
        return next(height -> true).orElseThrow();
    }

    /**
     * A transaction that fails may have half run, so the round is undone and made again with that one marked. The lock keeps
     * a tick from taking an early round, whose height is not noted yet, for another server's.
     */
    private synchronized Optional<RoundHeader> next(LongPredicate isDueAt) {
        long seed = node.random().nextLong();
        long time = node.clock().instant().getEpochSecond();
        Map<Hash, String> failed = new HashMap<>();
        while (true) {
            try {
                Optional<RoundHeader> made =
                        scope.write(parts -> isDueAt.test(parts.chain().height())
                                ? Optional.of(make(parts, time, seed, failed))
                                : Optional.empty());
                made.ifPresent(header -> seenHeight = header.round());
                return made;
            } catch (TransactionFailed e) {
                failed.put(e.hash, e.output);
            }
        }
    }

    private RoundHeader make(Parts parts, long time, long seed, Map<Hash, String> failed) {
        ChainRepository chain = parts.chain();
        long height = chain.height();
        Round round = new Round(
                height + 1,
                time,
                seed,
                height == 0 ? Hash.NONE : chain.header(height).digest(),
                node.wallet(),
                node.settings());
        List<Hash> hashes = new ArrayList<>();
        List<Hash> outputs = new ArrayList<>();
        Consumer<TransactionEntity> run = row -> {
            Transaction transaction = row.transaction();
            String failure = failed.get(transaction.hash());
            String output = failure != null ? failure : row.isApplied() ? "" : execute(parts, round, transaction);
            row.record(
                    transaction,
                    round.number(),
                    hashes.size(),
                    failure == null ? Confirmation.SUCCESS : Confirmation.FAILED,
                    output);
            parts.books().update(round, draft -> draft.countTransaction(transaction.clientId()));
            hashes.add(transaction.hash());
            outputs.add(row.outputHash());
        };
        Consumer<Input> builtIn = input -> {
            TransactionEntity row = new TransactionEntity(
                    Transaction.call(
                            node.wallet(),
                            node.id().hex(),
                            nonce(parts, node.id().hex()) + 1,
                            time,
                            input),
                    height);
            chain.add(row);
            run.accept(row);
        };

        parts.contract().beginRound(round, builtIn);
        int count = 0;
        long chars = 0;
        for (ChainRepository.Waiting waiting : chain.waiting()) {
            // A round's transactions are all in memory together, so their size is bounded too.
            boolean fits = count == 0
                    || (count < TRANSACTIONS_PER_ROUND && chars + waiting.chars() <= Limits.TRANSACTION_BYTES);
            if (fits && waiting.nonce() == nonce(parts, waiting.clientId()) + 1) {
                count++;
                chars += waiting.chars();
                run.accept(chain.transaction(waiting.hash()));
            }
        }
        parts.contract().endRound(round, builtIn);
        chain.dropWaitingSince(round.number() - PENDING_ROUNDS);
        RoundHeader header = new RoundHeader(
                        node.id().hex(),
                        round.previousHash(),
                        round.time(),
                        round.number(),
                        seed,
                        hashes.size(),
                        MerklePath.root(hashes),
                        MerklePath.root(outputs),
                        "")
                .signedBy(node.wallet());
        chain.add(header);
        return header;
    }

    private static long nonce(Parts parts, String clientId) {
        return parts.books().view().account(clientId).nonce();
    }

    private static String execute(Parts parts, Round round, Transaction transaction) {
        parts.chain().flush();
        try {
            String output = parts.contract().execute(round, transaction);
            parts.chain().flush();
            return output;
        } catch (ShardproofException e) {
            throw new TransactionFailed(transaction.hash(), e);
        } catch (RuntimeException e) {
            if (isOutage(e)) {
                throw e;
            }
            // No single transaction may stop the ledger.
            LOG.log(Level.SEVERE, "transaction " + transaction.hash() + " failed unexpectedly", e);
            throw new TransactionFailed(
                    transaction.hash(),
                    new ShardproofException(ErrorCode.INTERNAL_ERROR, "the ledger could not execute it", e));
        }
    }

    /** A database that fails for a moment must not fail a transaction for good. Only data that it refuses can do that. */
    private static boolean isOutage(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> cause instanceof SQLException refusal
                        && !REFUSED_DATA
                                .matcher(String.valueOf(refusal.getSQLState()))
                                .matches());
    }

    private static final class TransactionFailed extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final Hash hash;
        private final String output;

        TransactionFailed(Hash hash, ShardproofException cause) {
            super(cause);
            this.hash = hash;
            // A message may quote the sender, and PostgreSQL stores no NUL.
            this.output = ErrorBody.of(cause).error().replace('\0', '?');
        }
    }
}
