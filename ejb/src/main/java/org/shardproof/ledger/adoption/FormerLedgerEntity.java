package org.shardproof.ledger.adoption;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.crypto.PublicKey;

/** A ledger whose allocations the operator lets this one adopt. */
@Entity
@Table(name = "former_ledger")
public class FormerLedgerEntity {
    @Id
    @Column(name = "ledger_key")
    private String ledgerKey;

    @Column(name = "allow_stale")
    private boolean allowStale;

    protected FormerLedgerEntity() {}

    FormerLedgerEntity(PublicKey key, boolean allowStale) {
        this.ledgerKey = key.hex();
        this.allowStale = allowStale;
    }

    String ledgerKey() {
        return ledgerKey;
    }

    boolean allowsStale() {
        return allowStale;
    }
}
