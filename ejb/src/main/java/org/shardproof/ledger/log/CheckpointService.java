package org.shardproof.ledger.log;

import java.util.Optional;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;

/** Copies the books now and then, so that the rounds before the copy can go and the rest can still be replayed. */
public final class CheckpointService {
    private static final int ROUNDS_PRUNED_AT_ONCE = 200;

    private final CheckpointRepository checkpoints;
    private final ChainRepository chain;
    private final BookRepository books;

    public CheckpointService(CheckpointRepository checkpoints, ChainRepository chain, BookRepository books) {
        this.checkpoints = checkpoints;
        this.chain = chain;
        this.books = books;
    }

    /** Before anything else in the round. Returns the call that puts the copy's hash under the ledger's signature. */
    public Optional<Input> takeIfDue(Round round) {
        if (round.number() % round.settings().get(Setting.CHECKPOINT_ROUNDS) != 0) {
            return Optional.empty();
        }
        Hash hash = Hash.NONE;
        String after = "";
        do {
            BookPage page = books.page(round.number() - 1, after);
            for (BookPage.Line line : page.entries()) {
                hash = line.hashOnto(hash);
            }
            checkpoints.add(round.number(), after, page);
            after = page.next();
        } while (!after.isEmpty());
        return Optional.of(new Input.Checkpoint(round.number(), hash));
    }

    /** Deletes some of what lies before the newest checkpoint that is older than the retention. */
    public void prune(Round round) {
        long keptFrom = checkpoints.latestUpTo(round.number() - round.settings().get(Setting.RETENTION_ROUNDS));
        long oldest = chain.oldestRound();
        if (oldest >= keptFrom) {
            return;
        }
        long cut = Math.min(keptFrom, oldest + ROUNDS_PRUNED_AT_ONCE);
        checkpoints.deleteHistoryBefore(cut);
    }

    /** The first round that a replay can start from. */
    public long replayStart() {
        long oldest = chain.oldestRound();
        return oldest <= 1 ? 1 : checkpoints.earliestFrom(oldest);
    }
}
