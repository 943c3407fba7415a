package org.shardproof.ledger.chain;

import jakarta.persistence.EntityManager;
import java.util.Optional;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Transaction;

/** The rules that a round applies. */
public interface Contract {
    /** Returns the transaction's output. Throwing fails the transaction and undoes all that it did. */
    String execute(EntityManager entities, Round round, Transaction transaction);

    /** What happens because time has passed, after the round's transactions. */
    void endRound(EntityManager entities, Round round);

    /** The call that the ledger itself makes in this round, if any. */
    Optional<Input> builtIn(EntityManager entities, Round round);
}
