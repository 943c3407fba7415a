package org.shardproof.core.ledger.round;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * An executed transaction. Where its data tells of a file or a share, the public log has only the hash of that, in
 * {@code withheldDataHash}; the signature can still be checked.
 */
public record Receipt(
        @JsonUnwrapped Transaction transaction,
        Hash withheldDataHash,
        int transactionStatus,
        String transactionOutput,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Summary summary) {

    /**
     * What a replay needs of a transaction that is not shown whole. Only the ledger vouches for it. {@code call} stands in for withheld data.
     * If the output is redacted, {@code outputHash} is that of the whole one, and {@code digests} are those of the
     * availability challenges in it. What does not apply is empty.
     */
    public record Summary(String call, Hash outputHash, List<Hash> digests) {}

    public boolean hasWholeOutput() {
        return summary == null || summary.outputHash().isEmpty();
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public Hash txnOutputHash() {
        return summary == null || hasWholeOutput() ? Hashes.sha3(transactionOutput) : summary.outputHash();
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
