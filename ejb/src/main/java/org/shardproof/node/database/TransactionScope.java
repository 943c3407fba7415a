package org.shardproof.node.database;

import jakarta.persistence.EntityManager;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs work in database transactions, and hands it a {@code T}, such as a service, that is made anew for each one. */
public record TransactionScope<T>(Database database, Function<EntityManager, T> factory) {
    public <R> R read(Function<T, R> work) {
        return database.read(factory.andThen(work));
    }

    /** An exception undoes all of the work. */
    public <R> R write(Function<T, R> work) {
        return database.write(factory.andThen(work));
    }

    public void update(Consumer<T> work) {
        database.update(entities -> work.accept(factory.apply(entities)));
    }

    /** A scope that hands over only a part of the {@code T}. */
    public <P> TransactionScope<P> map(Function<T, P> part) {
        return new TransactionScope<>(database, factory.andThen(part));
    }
}
