package org.shardproof.core.ledger;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import org.shardproof.core.crypto.Hashes;

/**
 * An executed transaction, as the public log has it. A commit's records name the owner's files, so only their hash is
 * kept, in {@code withheldDataHash}; the signature can still be checked.
 */
public record Receipt(
        @JsonUnwrapped Transaction transaction,
        String withheldDataHash,
        int transactionStatus,
        String transactionOutput) {
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String txnOutputHash() {
        return Hashes.sha3(transactionOutput);
    }

    /** No fee is charged. */
    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public long transactionFee() {
        return 0;
    }

    /** No hash covers the status, but one covers the output, and only a failure's starts with an error code. */
    public boolean hasStatusOfOutput() {
        return transactionStatus
                == (transactionOutput.matches("(?s)[a-z_]+: .*") ? Confirmation.FAILED : Confirmation.SUCCESS);
    }

    public boolean isAuthentic() {
        return withheldDataHash.isEmpty()
                ? transaction.isAuthentic()
                : transaction.transactionData().isEmpty() && transaction.isAuthentic(withheldDataHash);
    }
}
