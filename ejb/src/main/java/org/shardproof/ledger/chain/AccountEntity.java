package org.shardproof.ledger.chain;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A wallet that has had a transaction executed. */
@Entity
@Table(name = "account")
public class AccountEntity {
    @Id
    @Column(name = "client_id")
    private String clientId;

    @Column
    private long nonce;

    protected AccountEntity() {}

    AccountEntity(String clientId) {
        this.clientId = clientId;
    }

    long nonce() {
        return nonce;
    }

    void advance() {
        nonce++;
    }
}
