package org.shardproof.core.ledger.round;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.hash.Hash;

/** Proof that a transaction was executed, and with what result. A failure's output is {@code code: message}. */
public record Confirmation(
        Hash hash,
        @JsonUnwrapped RoundHeader header,
        Receipt txn,
        MerklePath merkleTreePath,
        MerklePath receiptMerkleTreePath) {

    public static final int SUCCESS = 1;
    public static final int FAILED = 2;

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public String version() {
        return "1.0";
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public Hash blockHash() {
        return header.digest();
    }

    @JsonProperty(access = JsonProperty.Access.READ_ONLY)
    public int transactionStatus() {
        return txn.transactionStatus();
    }

    /** Whether the ledger signed a round that has this transaction with this output. */
    public boolean proves(Hash transactionHash, PublicKey ledger) {
        return txn.hasWholeOutput()
                && ledger.signed(header)
                && merkleTreePath.leafIndex() == receiptMerkleTreePath.leafIndex()
                && merkleTreePath.rootFrom(transactionHash).equals(header.merkleTreeRoot())
                && receiptMerkleTreePath.rootFrom(txn.txnOutputHash()).equals(header.receiptMerkleTreeRoot())
                && txn.hasStatusOfOutput();
    }

    /** The output of a success; a failure is thrown. */
    public String outputOrThrow() {
        if (txn.transactionStatus() != SUCCESS) {
            throw new ErrorBody("", txn.transactionOutput()).toException("the ledger");
        }
        return txn.transactionOutput();
    }
}
