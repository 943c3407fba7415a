package org.shardproof.core.ledger;

import org.shardproof.core.ErrorBody;

/** What became of an accepted transaction. A failure's output is {@code code: message}. */
public record Confirmation(String hash, String blockHash, long round, int transactionStatus, String transactionOutput) {
    public static final int PENDING = 0;
    public static final int SUCCESS = 1;
    public static final int FAILED = 2;

    public boolean isPending() {
        return transactionStatus == PENDING;
    }

    /** The output of a success; a failure is thrown. */
    public String outputOrThrow() {
        if (transactionStatus != SUCCESS) {
            throw new ErrorBody("", transactionOutput).toException("the ledger");
        }
        return transactionOutput;
    }
}
