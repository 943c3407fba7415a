package org.shardproof.cli.home;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.shardproof.core.ShardproofException;

/** Lets one command at a time start or stop a home's server. The lock ends with the process that holds it. */
public final class HomeLock {
    /** A file lock belongs to the whole process, so its threads take turns here first. */
    private static final Map<Path, Object> MONITORS = new ConcurrentHashMap<>();

    public interface Work<T> {
        T run() throws IOException;
    }

    private HomeLock() {}

    public static <T> T holding(Home home, Consumer<String> progress, Work<T> work) {
        synchronized (MONITORS.computeIfAbsent(home.realRoot(), root -> new Object())) {
            try (FileChannel file =
                    FileChannel.open(home.lockFile(), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                if (file.tryLock() == null) {
                    progress.accept("Waiting for another command that is starting or stopping this server");
                    file.lock();
                }
                return work.run();
            } catch (IOException e) {
                throw ShardproofException.io("manage the server in " + home.root(), e);
            }
        }
    }
}
