package org.shardproof.ledger.query;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.database.TransactionScope;

/** The ledger's log and books, for anybody who wants to check them. */
public final class StoredLog implements PublicLog {
    private static final int ROUNDS_PER_PAGE = 200;
    private static final int CHARS_PER_PAGE = 1 << 20;

    private final TransactionScope<Services> scope;
    private final UnaryOperator<Receipt> redaction;

    /** {@code redaction} makes of a stored receipt the one that this reader may see. */
    public StoredLog(TransactionScope<Services> scope, UnaryOperator<Receipt> redaction) {
        this.redaction = redaction;
        this.scope = scope;
    }

    @Override
    public Page rounds(long from) {
        // After the read has ended, since the redaction makes reads of its own.
        return new Page(storedRounds(from).stream()
                .map(round -> new LoggedRound(
                        round.hash(),
                        round.header(),
                        round.transactions().stream().map(redaction).toList()))
                .toList());
    }

    private List<LoggedRound> storedRounds(long from) {
        return scope.read(services -> {
            ChainRepository chain = services.repositories().chain();

            long first = from == 0 ? services.checkpoints().replayStart() : from;
            ShardproofException.require(
                    first >= chain.oldestRound() && first > 0,
                    ErrorCode.NOT_FOUND,
                    "round " + first + " is no longer kept; start again from a later checkpoint");
            long height = chain.height();
            List<LoggedRound> rounds = new ArrayList<>();
            long chars = 0;
            for (long number = first;
                    number <= height && rounds.size() < ROUNDS_PER_PAGE && chars < CHARS_PER_PAGE;
                    number++) {
                LoggedRound round = chain.round(number);
                rounds.add(round);
                chars += round.transactions().stream()
                        .mapToLong(receipt ->
                                receipt.transaction().transactionData().length()
                                        + receipt.transactionOutput().length()
                                        + 1000L)
                        .sum();
            }
            return rounds;
        });
    }

    @Override
    public BookPage books(long checkpoint, String after) {
        return scope.read(services -> checkpoint == 0
                ? services.repositories().books().page(services.height(), after)
                : services.repositories().checkpoints().page(checkpoint, after));
    }
}
