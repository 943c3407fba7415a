package org.shardproof.core.audit;

import java.util.List;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.round.RoundHeader;

/** What a ledger shows to anybody. Nothing from here is believed until it is checked. */
public interface PublicLog {
    /** Whole rounds from this one on: at least one, if it exists. Round 0 stands for the first that a replay can start from. */
    Page rounds(long from);

    /** The books as they are now, or, with a round above 0, as that round's checkpoint hashed them. */
    BookPage books(long checkpoint, String after);

    /** The wallet that signs the requests for rounds, or the empty text. It is shown the markers of its own allocations. */
    default String readerId() {
        return "";
    }

    record LoggedRound(Hash hash, RoundHeader header, List<Receipt> transactions) {}

    record Page(List<LoggedRound> rounds) {}
}
