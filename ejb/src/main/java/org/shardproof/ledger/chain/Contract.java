package org.shardproof.ledger.chain;

import java.util.function.Consumer;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;

/** The rules that a round applies. {@code builtIn} runs a call of the ledger's own, there and then. */
public interface Contract {
    void beginRound(Round round, Consumer<Input> builtIn);

    /** Returns the transaction's output. Throwing fails the transaction and undoes all that it did. */
    String execute(Round round, Transaction transaction);

    /** What happens because time has passed, after the round's transactions. */
    void endRound(Round round, Consumer<Input> builtIn);
}
