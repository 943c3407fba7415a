package org.shardproof.blobber.upload;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.blobber.store.StagingArea;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.node.NodeContext;
import org.shardproof.node.worker.BestEffort;

/**
 * Upload sessions, which the protocol calls connections, and what they have staged. Each change is a small file beside
 * the shards that it describes.
 */
public final class UploadSessions {
    private static final String CHANGE = ".json";
    private static final Pattern SESSION_ID = Pattern.compile("[\\x21-\\x7e]{1,128}");

    /** Room for the descriptions of a full commit, however small its allocation. */
    private static final long SPARE_BYTES = 16 << 20;

    /** When a limit is reached, an allocation's sessions that have been idle for this long are dropped. */
    private static final Duration IDLE = Duration.ofMinutes(15);

    /** A writer that has left this blobber behind for being slow may never close what it opened. */
    private static final Duration IDLE_IF_EMPTY = Duration.ofMinutes(1);

    private record Numbered(long order, StagedChange change) {}

    private final NodeContext node;
    private final UploadSessionRepository repository;
    private final LocalSlots localSlots;
    private final StagingArea staging;
    private final AtomicLong lastOrder = new AtomicLong();
    private final StagingUsage usage = new StagingUsage();
    private final Map<Path, Integer> changeCounts = new ConcurrentHashMap<>();
    private boolean counted;

    public UploadSessions(
            NodeContext node, UploadSessionRepository repository, LocalSlots localSlots, StagingArea staging) {
        this.localSlots = localSlots;
        this.node = node;
        this.repository = repository;
        this.staging = staging;
    }

    public static String checkId(String sessionId) {
        ShardproofException.require(
                SESSION_ID.matcher(sessionId).matches(),
                ErrorCode.INVALID_PARAMETERS,
                "a connection's id is 1 to 128 visible ASCII characters");
        return sessionId;
    }

    /** A commit that was cut short may have moved shards into the store for which it wrote no rows. */
    public void abandon(AllocationId allocationId, String sessionId) {
        if (staging.has(allocationId, sessionId)
                && localSlots.terms(allocationId).isPresent()) {
            Path folder = staging.folder(allocationId, sessionId);
            filesEndingIn(folder, CHANGE).stream()
                    .flatMap(file -> read(file).stream())
                    .flatMap(numbered -> numbered.change().shards())
                    .filter(shard -> !Files.exists(finalizedShard(folder, shard)))
                    .forEach(shard -> localSlots.deleteIfUnused(allocationId, ShardStore.nameOf(shard)));
        }
        discard(allocationId, sessionId);
    }

    /** Deletes the folder before the row, so that after a crash the row makes the blobber finish the job. */
    public void discard(AllocationId allocationId, String sessionId) {
        staging.discard(allocationId, sessionId);
        changeCounts.remove(staging.path(allocationId, sessionId));
        usage.close(allocationId, sessionId);
        repository.close(allocationId, sessionId);
    }

    /** Clears the sessions that nobody has written to for the time that the settings allow. */
    public void clearAbandoned() {
        Instant cutoff = node.clock().instant().minus(node.settings().period(Setting.STAGING_EXPIRY_MILLIS));
        BestEffort.forEach(repository.openedBefore(cutoff), row -> {
            if (staging.isIdle(row.allocationId(), row.sessionId(), cutoff)) {
                abandon(row.allocationId(), row.sessionId());
            }
        });
        repository.deleteClosed();
    }

    void keepAlive(Path folder) {
        try {
            Files.setLastModifiedTime(folder, FileTime.from(node.clock().instant()));
        } catch (IOException e) {
            throw ShardproofException.io("open the connection", e);
        }
    }

    public boolean isOpen(SlotTerms terms, String sessionId) {
        return staging.has(terms.allocationId(), sessionId);
    }

    /** The session's folder. Opens the session if need be. */
    public Path folder(SlotTerms terms, String sessionId) {
        if (!isOpen(terms, checkId(sessionId))) {
            countOnce();
            if (!usage.open(terms.allocationId(), sessionId, Limits.OPEN_CONNECTIONS)) {
                recount(terms.allocationId(), sessionId);
                ShardproofException.require(
                        usage.open(terms.allocationId(), sessionId, Limits.OPEN_CONNECTIONS),
                        ErrorCode.LIMIT_EXCEEDED,
                        "an allocation has at most " + Limits.OPEN_CONNECTIONS + " open connections" + advice());
            }
            repository.save(terms.allocationId(), sessionId, node.clock().instant());
        }
        return staging.folder(terms.allocationId(), sessionId);
    }

    /**
     * Counts bytes that are about to be staged. An allocation may stage twice what it holds, so that an upload that was
     * given up does not block the next.
     */
    void reserve(SlotTerms terms, String sessionId, long bytes) {
        AllocationId allocationId = terms.allocationId();
        long nodeLimit = node.settings().get(Setting.STAGING_MIB) << 20;
        countOnce();
        if (bytes == 0 || usage.take(allocationId, sessionId, bytes, limitOf(terms), nodeLimit)) {
            return;
        }
        // The owner may just have paid for more.
        long limit = limitOf(SlotTerms.of(node.ledger().allocation(allocationId), node.id()));
        if (usage.take(allocationId, sessionId, bytes, limit, nodeLimit)) {
            return;
        }
        recount(allocationId, sessionId);
        ShardproofException.require(
                usage.take(allocationId, sessionId, bytes, limit, nodeLimit),
                ErrorCode.LIMIT_EXCEEDED,
                usage.fitsNode(bytes, nodeLimit)
                        ? "this allocation may stage " + (limit >> 20) + " MiB here" + advice()
                        : "the blobber stages at most " + (nodeLimit >> 20) + " MiB for all allocations; try later");
    }

    private static long limitOf(SlotTerms terms) {
        return 2 * terms.capacity() + SPARE_BYTES;
    }

    private static String advice() {
        return "; commit what is staged, or wait " + IDLE.toMinutes() + " minutes for idle connections to be dropped";
    }

    /** Measures the sessions from before a restart. This is not done at start, when the disk may not be mounted. */
    private synchronized void countOnce() {
        if (!counted) {
            repository.all().forEach(row -> measure(row.allocationId(), row.sessionId()));
            counted = true;
        }
    }

    private void recount(AllocationId allocationId, String inUse) {
        for (String sessionId : usage.sessions(allocationId)) {
            String[] files = staging.path(allocationId, sessionId).toFile().list();
            Instant cutoff = node.clock().instant().minus(files != null && files.length == 0 ? IDLE_IF_EMPTY : IDLE);
            if (!sessionId.equals(inUse)
                    && staging.has(allocationId, sessionId)
                    && staging.isIdle(allocationId, sessionId, cutoff)) {
                abandon(allocationId, sessionId);
            } else {
                measure(allocationId, sessionId);
            }
        }
    }

    private void measure(AllocationId allocationId, String sessionId) {
        if (staging.has(allocationId, sessionId)) {
            usage.set(allocationId, sessionId, StagingUsage.measure(staging.folder(allocationId, sessionId)));
        } else {
            usage.close(allocationId, sessionId);
        }
    }

    /** Stages a change that brings no shard. */
    void stage(SlotTerms terms, String sessionId, StagedChange change) {
        Path folder = folder(terms, sessionId);
        reserve(terms, sessionId, StagingUsage.FILE_BYTES + Json.bytes(change).length);
        stage(folder, change);
    }

    void stage(Path folder, StagedChange change) {
        Path file = changeFile(folder, StagedChange.key(change.kind(), change.path(), change.target()));
        if (!Files.exists(file)) {
            countChange(folder);
        }
        // Counting on from the clock keeps the order across a restart.
        long order = read(file)
                // A repeated change keeps its position. New content must follow what was staged meanwhile, such as a
                // delete.
                .filter(earlier -> earlier.change().equals(change))
                .map(Numbered::order)
                .orElseGet(() -> lastOrder.updateAndGet(
                        last -> Math.max(last + 1, node.clock().millis() * 1000)));
        try {
            Path written =
                    Files.write(Files.createTempFile(folder, "", ".new"), Json.bytes(new Numbered(order, change)));
            Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw ShardproofException.io("stage " + change.path(), e);
        }
    }

    /** Listing the folder for each change would take time with the square of their number. Only a refusal needs it. */
    private void countChange(Path folder) {
        checkCount(changeCounts.compute(
                folder,
                (same, count) -> 1
                        + (count == null || count >= Limits.CHANGES_PER_COMMIT
                                ? filesEndingIn(folder, CHANGE).size()
                                : count)));
    }

    Optional<StagedChange> stagedFile(Path folder, RemotePath path) {
        return read(changeFile(folder, StagedChange.key(StagedChange.Kind.PUT, path, RemotePath.NONE)))
                .map(Numbered::change);
    }

    /** In the order in which they were staged. */
    public List<StagedChange> changes(Path folder) {
        List<Path> files = filesEndingIn(folder, CHANGE);
        checkCount(files.size());
        return files.stream()
                .flatMap(file -> read(file).stream())
                .sorted(Comparator.comparingLong(Numbered::order))
                .map(Numbered::change)
                .toList();
    }

    /** Where a shard lies once it is whole, verified and synced. */
    public static Path finalizedShard(Path folder, ShardContent content) {
        return folder.resolve(ShardStore.nameOf(content));
    }

    /** Returns at most one more than a commit may have, which is enough to refuse it. */
    static List<Path> filesEndingIn(Path folder, String suffix) {
        String[] names = folder.toFile().list((parent, name) -> name.endsWith(suffix));
        if (names == null) {
            throw new ShardproofException(ErrorCode.IO_ERROR, "cannot read the staged changes");
        }
        return Arrays.stream(names)
                .limit(Limits.CHANGES_PER_COMMIT + 1L)
                .map(folder::resolve)
                .toList();
    }

    /**
     * Empty for a file that cannot be read. These files are not synced, so a power cut may empty one. The commit's root
     * then does not match, as if the change had never been sent.
     */
    static <T> Optional<T> read(Path file, Class<T> type) {
        try {
            return Files.exists(file) ? Optional.of(Json.parse(Files.readAllBytes(file), type)) : Optional.empty();
        } catch (IOException | ShardproofException e) {
            return Optional.empty();
        }
    }

    private static void checkCount(int changes) {
        ShardproofException.require(
                changes <= Limits.CHANGES_PER_COMMIT,
                ErrorCode.LIMIT_EXCEEDED,
                "a commit has at most " + Limits.CHANGES_PER_COMMIT + " changes");
    }

    private static Optional<Numbered> read(Path file) {
        return read(file, Numbered.class);
    }

    private static Path changeFile(Path folder, String key) {
        return folder.resolve(key + CHANGE);
    }
}
