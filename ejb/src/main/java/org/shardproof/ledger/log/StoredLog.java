package org.shardproof.ledger.log;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.node.database.Database;

/** The ledger's log and books, for anybody who wants to check them. */
public final class StoredLog implements PublicLog {
    private static final int ROUNDS_PER_PAGE = 200;
    private static final int CHARS_PER_PAGE = 1 << 20;

    private final Database database;
    private final UnaryOperator<Receipt> redaction;

    /** {@code redaction} makes of a stored receipt the one that this reader may see. */
    public StoredLog(Database database, UnaryOperator<Receipt> redaction) {
        this.redaction = redaction;
        this.database = database;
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
        return database.read(entities -> {
            ChainRepository chain = new ChainRepository(entities);
            CheckpointService checkpoints = new CheckpointService(entities);
            long first = from == 0 ? checkpoints.start() : from;
            ShardproofException.require(
                    first >= checkpoints.oldestRound() && first > 0,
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
        return database.read(entities -> checkpoint == 0
                ? new BookRepository(entities).page(new ChainRepository(entities).height(), after)
                : new CheckpointService(entities).page(checkpoint, after));
    }
}
