package org.shardproof.blobber.holding;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.node.Database;
import org.shardproof.node.KeyedLocks;

/** Everything that the blobber holds, and the one place that keeps its rows and its shard files in step. */
public final class Holdings {
    private final Database database;
    private final ShardStore shards;
    private final Map<String, Terms> terms = new ConcurrentHashMap<>();
    private final KeyedLocks locks = new KeyedLocks();

    public Holdings(Database database, ShardStore shards) {
        this.database = database;
        this.shards = shards;
        database.read(entities -> entities.createQuery("select h from HoldingEntity h", HoldingEntity.class)
                        .getResultList())
                .forEach(row -> terms.put(row.terms().allocationId(), row.terms()));
    }

    public ShardStore shards() {
        return shards;
    }

    public Set<String> allocationIds() {
        return Set.copyOf(terms.keySet());
    }

    public Optional<Terms> terms(String allocationId) {
        return Optional.ofNullable(terms.get(allocationId));
    }

    /** Starts to hold an allocation, or takes its new terms. */
    public Terms take(Terms fresh) {
        String allocationId = fresh.allocationId();
        return terms(allocationId)
                .filter(fresh::equals)
                .orElseGet(() -> exclusively(allocationId, () -> {
                    if (terms.containsKey(allocationId)) {
                        update(allocationId, holding -> holding.row().agree(fresh));
                    } else {
                        database.update(entities -> entities.persist(new HoldingEntity(fresh)));
                    }
                    terms.put(allocationId, fresh);
                    return fresh;
                }));
    }

    public <T> T read(String allocationId, Function<Holding, T> work) {
        return database.read(entities -> work.apply(new Holding(entities, allocationId)));
    }

    public void update(String allocationId, Consumer<Holding> work) {
        database.update(entities -> work.accept(new Holding(entities, allocationId)));
    }

    /** Changes the tree, and the shard files with it. */
    public void change(String allocationId, Consumer<Holding> work) {
        exclusively(allocationId, () -> {
            update(allocationId, work);
            return true;
        });
    }

    /** Runs while no shard of the allocation is committed or deleted. A file opened here stays readable afterwards. */
    public <T> T exclusively(String allocationId, Supplier<T> work) {
        return locks.holding(allocationId, work);
    }

    /** Deletes what markers up to that one retired. Files go before the rows do, so that a crash leaves no orphan. */
    public void forgetRetired(String allocationId, long markerNumber) {
        while (read(allocationId, holding -> holding.tree().oldestRetirement())
                .filter(oldest -> oldest <= markerNumber)
                .isPresent()) {
            change(
                    allocationId,
                    holding -> holding.tree().forgetRetired(markerNumber).stream()
                            .flatMap(TreeEntry::shards)
                            .filter(shard -> !holding.uses(shard))
                            .forEach(shard -> shards.delete(allocationId, ShardStore.nameOf(shard))));
        }
    }

    public List<String> withUnredeemedMarkers() {
        return database.read(entities -> entities.createQuery(
                        "select h.allocationId from HoldingEntity h where h.redeemedMarker < h.latestMarker",
                        String.class)
                .getResultList());
    }

    /** Deletes every shard that no tree names. */
    public void sweep(String allocationId) {
        shards.forEachName(allocationId, shard -> deleteIfUnused(allocationId, shard));
    }

    /** Files go first: after a crash the rows are still there, and bring the blobber back to finish. */
    public void drop(String allocationId) {
        exclusively(allocationId, () -> {
            shards.deleteAll(allocationId);
            update(allocationId, Holding::delete);
            terms.remove(allocationId);
            return true;
        });
    }

    public void deleteIfUnused(String allocationId, String shard) {
        exclusively(allocationId, () -> {
            boolean used = read(allocationId, holding -> holding.uses(shard));
            if (!used) {
                shards.delete(allocationId, shard);
            }
            return used;
        });
    }
}
