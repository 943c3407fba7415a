package org.shardproof.validator;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.TaskState;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.sampling.SampleStatus;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.node.auth.RequestAuthenticator;

/** A validator's queue of samples. Each task is a file, so one that was acknowledged outlives a restart. */
public final class SampleChecker {
    private static final int FORMAT = 1;
    private static final Duration RESULTS_KEPT_FOR = Duration.ofHours(1);

    private record Stored(int format, SampleTask task, SampleStatus status) {}

    private final NodeContext node;
    private final RequestAuthenticator guard;
    private final Path queue;
    private final Path results;
    private final Set<String> handling = ConcurrentHashMap.newKeySet();

    SampleChecker(NodeContext node) {
        this.node = node;
        this.guard = new RequestAuthenticator(node.id(), node.clock());
        this.queue = node.directory().resolve("data").resolve("samples").resolve("queue");
        this.results = queue.resolveSibling("results");
    }

    /** A result holds the sampled bytes, so only the ledger may ask. */
    public SampleChecker admitLedger(Credentials request) {
        ShardproofException.require(
                guard.authenticate(request).equals(node.ledger().key().id()),
                ErrorCode.INVALID_OPERATION,
                "only the ledger gives out samples");
        return this;
    }

    /** Submitting a task again only asks for its status. */
    public synchronized SampleStatus submit(SampleTask task) {
        task.checkSigned(node.ledger().key());
        ShardproofException.require(
                task.checkerId().equals(node.id()), ErrorCode.INVALID_OPERATION, "the task is another checker's");
        if (!Files.exists(results.resolve(task.id())) && !Files.exists(queue.resolve(task.id()))) {
            write(queue, new Stored(FORMAT, task, SampleStatus.of(TaskState.PENDING)));
        }
        return status(task.id());
    }

    /** A result is handed over once. */
    public synchronized SampleStatus status(String taskId) {
        ShardproofException.require(Hashes.isHash(taskId), ErrorCode.INVALID_PARAMETERS, "a task's id is a hash");
        if (Files.exists(results.resolve(taskId))) {
            // It holds megabytes. If the reply is lost, the ledger submits the task again.
            try {
                return read(results.resolve(taskId)).status();
            } finally {
                delete(results.resolve(taskId));
            }
        }
        ShardproofException.require(
                Files.exists(queue.resolve(taskId)), ErrorCode.NOT_FOUND, "this checker has no such task");
        return SampleStatus.of(handling.contains(taskId) ? TaskState.HANDLING : TaskState.PENDING);
    }

    /** Works off the queue, oldest first. */
    void step() {
        long cutoff = node.clock().millis() - RESULTS_KEPT_FOR.toMillis();
        filesIn(results).stream()
                .filter(file -> file.toFile().lastModified() < cutoff)
                .forEach(SampleChecker::delete);
        node.clients()
                .parallel()
                .drain(
                        filesIn(queue).stream()
                                .sorted(Comparator.comparingLong(
                                        file -> file.toFile().lastModified()))
                                .toList(),
                        (int) Math.min(1024, node.settings().get(Setting.SAMPLING_THREADS)),
                        this::check);
    }

    private void check(Path file) {
        SampleTask task;
        try {
            task = read(file).task();
        } catch (ShardproofException e) {
            // It must not hold up the queue, and the ledger submits a task again that it finds missing.
            delete(file);
            throw e;
        }
        handling.add(task.id());
        try {
            SampleStatus status = node.clients().sample(task, node.settings().period(Setting.SAMPLING_TIMEOUT_MILLIS));
            synchronized (this) {
                write(results, new Stored(FORMAT, task, status));
                delete(file);
            }
        } finally {
            handling.remove(task.id());
        }
    }

    private static Stored read(Path file) {
        Stored stored = Json.parse(file, Stored.class);
        ShardproofException.require(
                stored.format() == FORMAT,
                ErrorCode.UNSUPPORTED_FORMAT,
                file + " is in format " + stored.format() + "; this version reads format " + FORMAT);
        return stored;
    }

    private static void write(Path folder, Stored stored) {
        try {
            DurableFiles.createDirectories(folder);
            DurableFiles.write(folder.resolve(stored.task().id()), Json.bytes(stored));
        } catch (IOException e) {
            throw ShardproofException.io("store the sample", e);
        }
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw ShardproofException.io("delete the sample", e);
        }
    }

    private static List<Path> filesIn(Path folder) {
        File[] files =
                requireNonNullElse(folder.toFile().listFiles((parent, name) -> Hashes.isHash(name)), new File[0]);
        return Stream.of(files).map(File::toPath).toList();
    }
}
