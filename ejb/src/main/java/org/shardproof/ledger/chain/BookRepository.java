package org.shardproof.ledger.chain;

import jakarta.persistence.EntityManager;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.books.Books;

/** The books, as the ledger's database holds them. */
public final class BookRepository {
    private final EntityManager entities;

    public BookRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** For reading at once: it does not see later posts, and nothing done to it is kept. */
    public Books view() {
        return new Books(this::find, 0, 0);
    }

    /** For trying a change out: nothing done to it is kept. */
    public Books draft(Round round) {
        return new Books(this::find, round.number(), round.time());
    }

    public <T> T post(Round round, Function<Books, T> change) {
        Books books = draft(round);
        T result = change.apply(books);
        books.save((key, json) -> entities.merge(new BookEntity(key, json)));
        return result;
    }

    public void update(Round round, Consumer<Books> change) {
        post(round, books -> {
            change.accept(books);
            return true;
        });
    }

    public BookPage page(long round, String after) {
        return BookPage.of(
                round,
                entities.createQuery(
                                "select new " + BookPage.Line.class.getName()
                                        + "(b.id, b.body) from BookEntity b where b.id > ?1 order by b.id",
                                BookPage.Line.class)
                        .setParameter(1, after)
                        .setMaxResults(BookPage.LINES)
                        .getResultList());
    }

    private Optional<String> find(String key) {
        return Optional.ofNullable(entities.find(BookEntity.class, key)).map(BookEntity::json);
    }
}
