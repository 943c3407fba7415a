package org.shardproof.bench;

import jakarta.persistence.EntityManager;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.CodedContent;
import org.shardproof.ledger.allocation.WrittenAllocation;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.Database;

/**
 * Gives stand-ins their stakes and allocations. The ledger's own classes write those to its database, but not in its rounds, where
 * the eight transactions of each allocation would take too long. So the log of this ledger cannot be replayed, and its
 * backups fail their check.
 */
final class Population {
    private static final int AT_ONCE = 500;

    private final NodeContext ledger;
    private final Database database;
    private final Wallet operator;
    private final Random random = new Random(2);

    Population(NodeContext ledger, Database database, Wallet operator) {
        this.ledger = ledger;
        this.database = database;
        this.operator = operator;
    }

    void fill(StandIns standIns, int allocations) {
        Wallet owner = Wallet.generate(random);
        write((entities, round) -> new BookRepository(entities).update(round, books -> {
            Stream.of(operator, owner)
                    .forEach(wallet -> post(books, new Input.Issue(wallet.id(), 50_000_000 * Coins.CREDIT), 0));
            standIns.all.forEach(standIn -> post(
                    books, new Input.StakePoolLock(Role.BLOBBER.providerType(), standIn.id()), 1000 * Coins.CREDIT));
        }));
        CodedContent content = standIns.shard.file(StandInAllocation.LAYOUT);
        for (int from = 0; from < allocations; from += AT_ONCE) {
            List<WrittenAllocation> some = IntStream.range(from, Math.min(allocations, from + AT_ONCE))
                    .mapToObj(number ->
                            place(standIns.all, owner, number, content).written())
                    .toList();
            write((entities, round) -> {
                WrittenAllocation.addAll(some, entities, round);
                // No stand-in has to be told of them.
                execute(
                        entities,
                        "update slot set changed = false where changed",
                        "update allocation set changed = false where changed");
                // They send no health checks meanwhile.
                long until = round.number() + ledger.settings().get(Setting.HEALTH_WINDOW_ROUNDS);
                execute(entities, "update node set healthy_until = %d, steady_until = %<d".formatted(until));
            });
        }
        // As in a network that has been running for a while, every blobber is somewhere in its wait for a challenge.
        long period = ledger.settings().get(Setting.CHALLENGE_PERIOD_ROUNDS);
        write((entities, round) -> {
            new NodeRepository(entities)
                    .all(Role.BLOBBER)
                    .forEach(node -> node.markChallenged(round.number() - period + random.nextLong(period * 7 / 8)));
            execute(entities, "analyze");
        });
    }

    /** Neighbours are on different machines. */
    private StandInAllocation place(List<StandIn> standIns, Wallet owner, int number, CodedContent content) {
        int first = random.nextInt(standIns.size());
        List<StandIn> holders = IntStream.range(first, first + StandInAllocation.LAYOUT.slots())
                .mapToObj(at -> standIns.get(at % standIns.size()))
                .toList();
        StandInAllocation allocation = StandInAllocation.of(
                owner,
                ledger.id().hex(),
                number,
                now(),
                holders.stream().map(StandIn::id).toList(),
                content);
        holders.forEach(holder -> holder.held.put(allocation.id(), allocation));
        return allocation;
    }

    private void post(Books books, Input input, long value) {
        Transaction call = Transaction.Draft.call(input, value)
                .signedBy(operator, ledger.id().hex(), 1, now());
        new Bookkeeper(books, ledger.id().hex()).post(call, input);
    }

    private void write(BiConsumer<EntityManager, Round> work) {
        database.update(entities -> work.accept(
                entities,
                new Round(
                        new ChainRepository(entities).height(),
                        now(),
                        0,
                        Hash.NONE,
                        ledger.wallet(),
                        ledger.settings())));
    }

    private static void execute(EntityManager entities, String... statements) {
        Stream.of(statements).forEach(sql -> entities.createNativeQuery(sql).executeUpdate());
    }

    private static long now() {
        return Instant.now().getEpochSecond();
    }
}
