package org.shardproof.ledger.log;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.io.Json;

/** One page of the books as they stood when a checkpoint's round began. */
@Entity
@Table(name = "checkpoint_page")
public class CheckpointEntity {
    @Id
    private String id;

    @Column(name = "round_number")
    private long roundNumber;

    @Column(name = "page_json")
    private String body;

    protected CheckpointEntity() {}

    CheckpointEntity(long round, String after, BookPage page) {
        this.id = key(round, after);
        this.roundNumber = round;
        this.body = Json.text(page);
    }

    static String key(long round, String after) {
        return round + ":" + after;
    }

    BookPage page() {
        return Json.parse(body, BookPage.class);
    }
}
