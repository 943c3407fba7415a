package org.shardproof.client.files.restore;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.local.FileStatus;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Metadata;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.RemotePath;

/**
 * Restores a directory. It first makes the directories, privately, and fetches the data. Links follow, so that none is ever in
 * the way, and each directory gets its own mode after all that is in it. What cannot be written is reported, and holds up nothing.
 */
public final class TreeDownload {
    private static final int FILES_AT_ONCE = 4;

    private final DownloadPlan plan;
    private final FileDownload files;
    private final Parallel parallel;
    private final TopDirectory top;
    private final Target target;
    private final HardLinks hardLinks = new HardLinks();
    private final AtomicLong saved = new AtomicLong();
    private final AtomicLong savedBytes = new AtomicLong();
    private final AtomicReference<@Nullable ShardproofException> firstLoss = new AtomicReference<>();

    /** What was written. {@code loss} is the first failure to read, if there was one. */
    public record Result(long files, long bytes, @Nullable ShardproofException loss) {}

    private interface Step {
        void run() throws IOException;
    }

    private TreeDownload(DownloadPlan plan, FileDownload files, Parallel parallel, TopDirectory top) {
        this.plan = plan;
        this.files = files;
        this.parallel = parallel;
        this.top = top;
        this.target = new Target(top.path(), plan.top().path());
    }

    public static Result run(DownloadPlan plan, Path typed, FileDownload files, Parallel parallel) {
        Path local = FileDownload.withoutDot(typed);
        try {
            // An earlier get may have given it a mode that lets nobody write.
            Metadata.Posix stored = plan.top().metadata().posix();
            boolean frozen = stored != null
                    && Files.isDirectory(local)
                    && !Files.isWritable(local)
                    && FileStatus.of(local.toRealPath()).posix().mode() == stored.mode();
            if (frozen) {
                files.attributes()
                        .applyMode(
                                plan.top(),
                                local.toRealPath(),
                                requireNonNull(stored).mode() | LocalAttributes.OWNER_BITS);
            }
            TreeDownload download;
            try (TopDirectory top = new TopDirectory(local)) {
                download = new TreeDownload(plan, files, parallel, top);
                download.saveContents();
            }
            download.finishTop(frozen);
            return new Result(download.saved.get(), download.savedBytes.get(), download.firstLoss.get());
        } catch (IOException e) {
            throw ShardproofException.io("write " + LocalPaths.text(local), e);
        }
    }

    private void saveContents() throws IOException {
        if (top.wasUnused()) {
            reopen(plan.top(), top.path(), FileStatus.of(top.path()));
        }
        Set<RemotePath> incomplete = new HashSet<>();
        plan.forEachBatch(this::saveData, unlisted -> {
            incomplete.add(unlisted.path());
            lose(unlisted.path(), unlisted);
        });
        ShardproofException loss = firstLoss.get();
        if (loss != null && saved.get() == 0) {
            throw plan.files() == 1
                    ? loss
                    : new ShardproofException(
                            loss.code(),
                            plan.files() + " of " + plan.files() + " files were not written; " + loss.getMessage(),
                            loss);
        }
        Deque<StoredFile> open = new ArrayDeque<>();
        plan.forEachBatch(
                batch -> batch.stream().filter(this::isWanted).forEach(file -> {
                    leaveDirectories(open, file.path());
                    if (file.isDirectory()) {
                        attempt(file, () -> {
                            // A blobber may be back, so that this walk meets a directory that the first did not.
                            if (!incomplete.isEmpty()) {
                                enter(target.spotOf(file));
                            }
                            open.push(file);
                        });
                    } else if (!hasData(file)) {
                        attempt(file, () -> saveWithoutData(target.spotOf(file)));
                    }
                }),
                unlisted -> {
                    if (incomplete.add(unlisted.path())) {
                        lose(unlisted.path(), unlisted);
                    }
                });
        leaveDirectories(open, RemotePath.NONE);
        if (firstLoss.get() == null || !files.sawOutage()) {
            top.finish();
        }
    }

    private void saveData(List<StoredFile> batch) {
        Map<RemotePath, Spot> spots = new ConcurrentHashMap<>();
        for (StoredFile file : batch) {
            if (isWanted(file) && file.isDirectory()) {
                attempt(file, () -> enter(target.spotOf(file)));
            } else if (isWanted(file) && hasData(file)) {
                attempt(file, () -> spots.put(file.path(), target.spotOf(file)));
            }
        }
        List<Spot> present = top.wasInterrupted() ? List.copyOf(spots.values()) : List.of();
        parallel.drain(
                present,
                FILES_AT_ONCE,
                spot -> attempt(spot.file(), () -> {
                    if (files.keep(spot)) {
                        spots.remove(spot.file().path());
                        count(spot);
                    }
                }));
        plan.prefetching(
                batch.stream().filter(file -> spots.containsKey(file.path())).toList(),
                some -> parallel.drain(
                        some,
                        FILES_AT_ONCE,
                        file -> attempt(file, () -> {
                            Spot spot = requireNonNull(spots.get(file.path()));
                            save(new Spot(file, spot.local(), spot.existing()));
                        })));
    }

    private void saveWithoutData(Spot spot) throws IOException {
        Optional<Path> first =
                hardLinks.firstOf(spot.file()).filter(hardLinks::wasWritten).map(target::locate);
        if (first.isPresent()
                && files.saveAsHardLink(spot, first.get(), (temporary, local) -> target.place(temporary, spot))) {
            count(spot);
        } else {
            save(spot);
        }
    }

    private void save(Spot spot) throws IOException {
        files.save(spot, (temporary, local) -> target.place(temporary, spot));
        count(spot);
    }

    private void count(Spot spot) {
        hardLinks.saved(spot.file());
        saved.incrementAndGet();
        savedBytes.addAndGet(spot.file().size());
    }

    private void enter(Spot spot) throws IOException {
        FileStatus existing = spot.existing();
        if (existing != null) {
            reopen(spot.file(), spot.local(), existing);
            return;
        }
        try {
            Files.createDirectory(spot.local(), TopDirectory.PRIVATE);
        } catch (FileAlreadyExistsException madeMeanwhile) {
            enter(target.spotOf(spot.file()));
        }
    }

    /** A directory that is there becomes writable, and no more open than it was or will be. */
    private void reopen(StoredFile directory, Path local, FileStatus status) throws IOException {
        Metadata.Posix wanted = directory.metadata().posix();
        int mode = status.posix().mode();
        int meanwhile = wanted == null ? mode : (mode & wanted.mode()) | LocalAttributes.OWNER_BITS;
        if (meanwhile != mode) {
            files.attributes().applyMode(directory, local, meanwhile);
        }
    }

    /** Finishes the open directories that {@code next} is not in. Each file written into one changes its time. */
    private void leaveDirectories(Deque<StoredFile> open, RemotePath next) {
        while (!open.isEmpty() && !next.isBelow(open.element().path())) {
            StoredFile left = open.pop();
            attempt(left, () -> {
                DurableFiles.syncDirectory(target.locate(left.path()));
                files.attributes().apply(left, target.locate(left.path()), null);
            });
        }
    }

    /** A directory that was in use, such as a home or {@code /tmp}, is not the copy's to open up or give away. */
    private void finishTop(boolean frozen) throws IOException {
        StoredFile directory = plan.top();
        try (FileChannel channel = FileChannel.open(top.path(), StandardOpenOption.READ)) {
            Metadata.Posix stored = directory.metadata().posix();
            if (top.wasUnused() || frozen) {
                files.attributes().apply(directory, top.path(), null);
                Path parent = DurableFiles.parentOf(top.path());
                // A user may own a directory in one that they cannot open, as in a /home of mode 0711.
                if (Files.isReadable(parent)) {
                    DurableFiles.syncDirectory(parent);
                }
            } else {
                files.attributes().applyTime(directory, top.path());
                if (stored != null
                        && stored.mode() != FileStatus.of(top.path()).posix().mode()) {
                    files.report()
                            .note(
                                    LocalPaths.text(top.path()),
                                    String.format(
                                            Locale.ROOT,
                                            "it was in use, so it keeps its mode; the stored one is %04o",
                                            stored.mode()));
                }
            }
            channel.force(true);
        }
    }

    /** A failure to open or rename is of one path. A failure to write, as on a full disk, would be every file's. */
    private void attempt(StoredFile file, Step step) {
        try {
            step.run();
            return;
        } catch (FileSystemException e) {
            files.report()
                    .fail(
                            file.path().text(),
                            "cannot write " + LocalPaths.text(target.locate(file.path())) + ": "
                                    + ShardproofException.reason(e));
        } catch (IOException e) {
            throw ShardproofException.io("write " + LocalPaths.text(target.locate(file.path())), e);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TOO_FEW_SHARDS && e.code() != ErrorCode.CORRUPT_DATA) {
                throw e;
            }
            lose(file.path(), e);
        }
        if (file.isDirectory()) {
            target.block(file.path());
        }
    }

    private void lose(RemotePath path, ShardproofException loss) {
        firstLoss.compareAndSet(null, loss);
        files.report()
                .fail(path.text(), loss instanceof TooFewShardsException lost ? lost.reason() : loss.getMessage());
    }

    private boolean isWanted(StoredFile file) {
        return !file.path().equals(plan.top().path()) && !target.isBlocked(file.path());
    }

    /** Of a file with several names, only the first is fetched. */
    private boolean hasData(StoredFile file) {
        return file.size() > 0 && hardLinks.firstOf(file).isEmpty();
    }
}
