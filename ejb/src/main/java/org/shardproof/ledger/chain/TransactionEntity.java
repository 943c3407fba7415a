package org.shardproof.ledger.chain;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.Transaction;

/** An accepted transaction. Until a round has logged it, its round is 0. */
@Entity
@Table(name = "chain_transaction")
public class TransactionEntity {
    @Id
    private String hash;

    @Column(name = "client_id")
    private String clientId;

    @Column
    private long nonce;

    @Column(name = "accepted_round")
    private long acceptedRound;

    @Column
    private int status;

    @Column(name = "round_number")
    private long roundNumber;

    @Column(name = "round_position")
    private int roundPosition;

    @Column
    private String output = "";

    @Column(name = "output_hash")
    private String outputHash = "";

    /** Set for a commit's records, which are dropped from the row once they are applied. */
    @Column(name = "withheld_hash")
    private String withheldHash;

    @Column
    private int chars;

    @Column(name = "transaction_json")
    private String body;

    protected TransactionEntity() {}

    TransactionEntity(Transaction transaction, long acceptedRound) {
        this.hash = transaction.hash().hex();
        this.clientId = transaction.clientId();
        this.nonce = transaction.transactionNonce();
        this.acceptedRound = acceptedRound;
        this.withheldHash = transaction.carriesRecords()
                ? Hashes.sha3(transaction.transactionData()).hex()
                : "";
        this.body = Json.text(transaction);
        this.chars = body.length();
    }

    Transaction transaction() {
        return Json.parse(body, Transaction.class);
    }

    /** For a commit that is recorded ahead of its round, which then only logs it. */
    void markApplied(Transaction applied) {
        status = Confirmation.SUCCESS;
        body = Json.text(applied.withoutData());
        chars = body.length();
    }

    boolean isApplied() {
        return status == Confirmation.SUCCESS;
    }

    void record(Transaction executed, long round, int position, int newStatus, String newOutput) {
        roundNumber = round;
        roundPosition = position;
        status = newStatus;
        output = newOutput;
        outputHash = Hashes.sha3(newOutput).hex();
        body = withheldHash.isEmpty() ? body : Json.text(executed.withoutData());
    }

    Hash outputHash() {
        return new Hash(outputHash);
    }

    Receipt receipt() {
        return new Receipt(transaction(), new Hash(withheldHash), status, output, null);
    }
}
