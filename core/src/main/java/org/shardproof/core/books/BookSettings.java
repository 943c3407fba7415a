package org.shardproof.core.books;

import java.util.stream.LongStream;
import org.shardproof.core.ledger.transaction.Input;

/** The ledger's settings that the books depend on, and how much the operator has issued. */
public final class BookSettings extends BookEntry {
    Input.SetRules rules = new Input.SetRules(0, "", false, 0, 0, 0, 0);
    long issued;

    BookSettings() {}

    public long issued() {
        return issued;
    }

    @Override
    LongStream pools() {
        return LongStream.empty();
    }
}
