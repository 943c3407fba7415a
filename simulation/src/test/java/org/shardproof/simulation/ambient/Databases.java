package org.shardproof.simulation.ambient;

import com.zaxxer.hikari.HikariDataSource;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Persistence;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** H2's threads and JPA's set-up, for woven code. */
public final class Databases {
    private static final String DATA_SOURCE = "jakarta.persistence.nonJtaDataSource";

    /** Setting one up and parsing its queries costs more than a run. It caches no rows, so the nodes of a role can share it. */
    private static final Map<String, EntityManagerFactory> FACTORIES = new HashMap<>();

    private static final Map<Life, ThreadlessPool> POOLS = new HashMap<>();

    private static final Map<Life, Long> COMMITS = new HashMap<>();

    private Databases() {}

    /** How many transactions a process has committed, whether or not they have reached its disk. */
    public static long commitsOf(Life life) {
        return COMMITS.getOrDefault(life, 0L);
    }

    public static EntityManagerFactory createEntityManagerFactory(String unit, Map<String, Object> properties) {
        EntityManagerFactory shared = FACTORIES.computeIfAbsent(unit, any -> {
            Map<String, Object> routed = new HashMap<>(properties);
            routed.put(DATA_SOURCE, new HikariDataSource() {
                @Override
                public Connection getConnection() throws SQLException {
                    Scheduler scheduler = World.current().scheduler();
                    scheduler.requireAlive();
                    return POOLS.get(scheduler.life()).getConnection();
                }
            });
            routed.put("eclipselink.logging.level", "OFF");
            EntityManagerFactory factory = Persistence.createEntityManagerFactory(unit, routed);
            // Row ids that it took ahead from one node's database would go to another's.
            Optional.ofNullable(factory.unwrap(org.eclipse.persistence.sessions.Session.class)
                            .getLogin()
                            .getSequence("row_id"))
                    .ifPresent(ids -> ids.setPreallocationSize(1));
            return factory;
        });
        return Reflection.stub(
                EntityManagerFactory.class,
                Map.of("createEntityManager", none -> shared.createEntityManager(), "isOpen", none -> false));
    }

    /** H2's background writer, which stores and compacts, becomes a task that takes a turn now and then. */
    public static void start(Thread writer) {
        World world = World.current();
        Object store = Reflection.get(writer, "store");
        world.scheduler().start(world.scheduler().life(), world.secondsBetween(1, 30), () -> {
            if (((AtomicReference<?>) Reflection.get(store, "backgroundWriterThread")).get() == writer) {
                Reflection.call(store, "writeInBackground");
                start(writer);
            }
        });
    }

    /** Without its executors, H2 does their work in the calling thread. */
    public static @Nullable ThreadPoolExecutor createSingleThreadExecutor(String name) {
        return null;
    }

    /** This one would clean up large objects, which no table has. */
    public static @Nullable ThreadPoolExecutor createSingleThreadExecutor(String name, BlockingQueue<Runnable> queue) {
        return null;
    }

    /** H2 would keep a dead process's sessions, and close them whenever the garbage collector says so. */
    public static org.h2.util.@Nullable CloseWatcher register(
            Object connection, AutoCloseable session, boolean stackTrace) {
        return null;
    }

    /** For a process that has ended. */
    public static void forget(Life life) {
        Optional.ofNullable(POOLS.remove(life)).ifPresent(ThreadlessPool::forget);
        COMMITS.remove(life);
    }

    static void committed() {
        COMMITS.merge(World.current().scheduler().life(), 1L, Long::sum);
    }

    static void opened(ThreadlessPool pool) {
        POOLS.put(World.current().scheduler().life(), pool);
    }
}
