package org.shardproof.ledger.chain;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.round.RoundHeader;

/** A finished round. */
@Entity
@Table(name = "chain_round")
public class RoundEntity {
    @Id
    @Column(name = "round_number")
    private long number;

    @Column(name = "header_json")
    private String header;

    protected RoundEntity() {}

    RoundEntity(RoundHeader header) {
        this.number = header.round();
        this.header = Json.text(header);
    }

    RoundHeader header() {
        return Json.parse(header, RoundHeader.class);
    }
}
