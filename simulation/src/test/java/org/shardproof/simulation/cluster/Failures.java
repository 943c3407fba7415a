package org.shardproof.simulation.cluster;

import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.shardproof.core.ShardproofException;
import org.shardproof.simulation.ambient.World;

/** Puts what the product throws or logs into the trace. A fault of the disk or network is routine; any other stands out. */
public final class Failures extends Handler {
    /** The JDK forgets a logger's settings unless somebody holds on to it. */
    private static final Logger PRODUCT = Logger.getLogger("org.shardproof");

    private static final Logger FLYWAY = Logger.getLogger("org.flywaydb");

    private final World world;

    private Failures(World world) {
        this.world = world;
    }

    public static void listen(World world) {
        FLYWAY.setLevel(Level.SEVERE);
        PRODUCT.setUseParentHandlers(false);
        Stream.of(PRODUCT.getHandlers()).forEach(PRODUCT::removeHandler);
        PRODUCT.addHandler(new Failures(world));
    }

    public static void note(World world, String what, Throwable failure) {
        if (failure instanceof ShardproofException) {
            world.trace().detail(what + " failed: " + failure.getMessage());
        } else {
            world.trace().unexpected().add(failure);
            world.trace()
                    .tell(what + " failed unexpectedly: " + failure.getClass().getSimpleName() + " at "
                            + Stream.of(failure.getStackTrace())
                                    .filter(frame -> frame.getClassName().startsWith("org.shardproof"))
                                    .limit(3)
                                    .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                                    .toList());
        }
    }

    @Override
    public void publish(LogRecord line) {
        if (line.getThrown() != null && world.scheduler().isAlive()) {
            note(world, "logged \"" + line.getMessage() + "\";", line.getThrown());
        }
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
