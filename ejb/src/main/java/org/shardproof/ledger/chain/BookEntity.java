package org.shardproof.ledger.chain;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** One entry of the books: the account of a wallet, a node or an allocation, or the like. */
@Entity
@Table(name = "book_entry")
public class BookEntity {
    @Id
    private String id;

    @Column(name = "entry_json")
    private String body;

    protected BookEntity() {}

    BookEntity(String key, String json) {
        this.id = key;
        this.body = json;
    }

    String json() {
        return body;
    }
}
