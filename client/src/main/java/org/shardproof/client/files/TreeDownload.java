package org.shardproof.client.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.RemotePath;

/** Copies a file or a tree out of an allocation. A file appears under its name only when it is whole and verified. */
public final class TreeDownload {
    private static final int FILES_AT_ONCE = 4;

    private final ObjectReader reader;
    private final Parallel parallel;
    private final LongConsumer done;
    private final AtomicLong resumed = new AtomicLong();
    private final AtomicLong saved = new AtomicLong();
    private final AtomicReference<@Nullable ShardproofException> firstLoss = new AtomicReference<>();

    public TreeDownload(ObjectReader reader, Parallel parallel, LongConsumer done) {
        this.reader = reader;
        this.parallel = parallel;
        this.done = done;
    }

    /** Returns how many bytes were there already. A file that is lost does not hold up the others. */
    public long run(DownloadPlan plan, Path target) {
        Function<StoredFile, Path> locate = file -> locate(file, plan.top().path(), target);
        // Nothing can be in the way in a directory that is yet to be made.
        if (Files.exists(target)) {
            forEachBatch(plan, batch -> batch.forEach(file -> checkTarget(file, locate.apply(file), target)));
        }
        if (plan.files() > 1) {
            saveResumably(plan, locate, target);
        } else {
            saveData(plan, locate, false);
        }
        if (firstLoss.get() != null && saved.get() == 0) {
            throw loss(plan);
        }
        // After the data, so that a download that can read nothing leaves nothing behind.
        List<StoredFile> open = new ArrayList<>();
        forEachBatch(
                plan,
                batch -> batch.stream().filter(file -> !hasData(file)).forEach(file -> {
                    leaveDirectories(open, file.path(), locate);
                    save(file, locate.apply(file));
                    if (file.isDirectory()) {
                        open.add(file);
                    }
                }));
        leaveDirectories(open, RemotePath.NONE, locate);
        if (firstLoss.get() != null) {
            throw loss(plan);
        }
        return resumed.get();
    }

    /** Fetches one file, or a thumbnail. */
    public void run(StoredFile file, Path target) {
        checkTarget(file, target, target);
        try {
            fetch(file, target);
        } catch (IOException e) {
            throw ShardproofException.io("write " + target, e);
        }
    }

    /**
     * A progress file lies in the target for as long as the download is unfinished. Only then are files that are there already
     * kept, since a get that succeeds should otherwise show that the network can serve them.
     */
    private void saveResumably(DownloadPlan plan, Function<StoredFile, Path> locate, Path target) {
        try (PendingFile progressFile = PendingFile.resumable(target.resolve(".shardproof"))) {
            boolean interrupted = progressFile.resume(1, 1, Hashes.newSha256()) > 0;
            progressFile.write(new byte[1], 0, 1);
            progressFile.sync();
            boolean finished = false;
            try {
                saveData(plan, locate, interrupted);
                finished = firstLoss.get() == null || !reader.sawOutage();
            } finally {
                if (!finished && saved.get() > 0) {
                    progressFile.suspend();
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("write to " + target, e);
        }
    }

    private void saveData(DownloadPlan plan, Function<StoredFile, Path> locate, boolean keepCopies) {
        forEachBatch(plan, batch -> {
            List<StoredFile> files =
                    batch.stream().filter(TreeDownload::hasData).toList();
            Set<RemotePath> kept = ConcurrentHashMap.newKeySet();
            parallel.drain(keepCopies ? files : List.of(), FILES_AT_ONCE, file -> {
                if (keepCopy(file, locate.apply(file))) {
                    kept.add(file.path());
                }
            });
            plan.prefetching(
                    files.stream().filter(file -> !kept.contains(file.path())).toList(),
                    some -> parallel.drain(some, FILES_AT_ONCE, file -> saveOrNoteLoss(file, locate.apply(file))));
        });
    }

    /** A directory that cannot be listed is a loss like a file's. */
    private void forEachBatch(DownloadPlan plan, Consumer<List<StoredFile>> visitor) {
        plan.forEachBatch(visitor, unlisted -> firstLoss.compareAndSet(null, unlisted));
    }

    /** Gives their times to the open directories that {@code next} is not in. Each file written into one changes its time. */
    private static void leaveDirectories(List<StoredFile> open, RemotePath next, Function<StoredFile, Path> locate) {
        while (!open.isEmpty() && !next.isBelow(open.get(open.size() - 1).path())) {
            StoredFile left = open.remove(open.size() - 1);
            restoreTime(left, locate.apply(left));
        }
    }

    private ShardproofException loss(DownloadPlan plan) {
        ShardproofException first = requireNonNull(firstLoss.get());
        return plan.files() == 1
                ? first
                : new ShardproofException(
                        first.code(),
                        (plan.files() - saved.get()) + " of " + plan.files() + " files were not written; "
                                + first.getMessage(),
                        first);
    }

    private static boolean hasData(StoredFile file) {
        return !file.isDirectory() && file.size() > 0;
    }

    /** Remote names hold no slash and are never . or .., so the result stays below the target. */
    private static Path locate(StoredFile file, RemotePath base, Path target) {
        if (file.path().equals(base)) {
            return target;
        }
        try {
            return target.resolve(file.path().relativeTo(base));
        } catch (InvalidPathException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "this system cannot name " + file.path() + ": " + e.getReason(), e);
        }
    }

    /** The user named the target, which may be a link. A link below it could lead anywhere. */
    private static void checkTarget(StoredFile file, Path local, Path target) {
        String problem = "";
        if (!local.equals(target) && Files.isSymbolicLink(local)) {
            problem = "it is a symbolic link";
        } else if (Files.exists(local)
                && !(file.isDirectory() ? Files.isDirectory(local) : Files.isRegularFile(local))) {
            problem = "it exists and is not a " + (file.isDirectory() ? "directory" : "regular file");
        }
        if (!problem.isEmpty()) {
            throw new ShardproofException(ErrorCode.IO_ERROR, "cannot write " + local + ": " + problem);
        }
    }

    private boolean keepCopy(StoredFile file, Path local) {
        boolean same = LocalFile.hasContent(local, file.size(), file.hash());
        if (same) {
            resumed.addAndGet(file.size());
            done.accept(file.size());
            restoreTime(file, local);
            saved.incrementAndGet();
        }
        return same;
    }

    private void saveOrNoteLoss(StoredFile file, Path local) {
        try {
            save(file, local);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TOO_FEW_SHARDS) {
                throw e;
            }
            firstLoss.compareAndSet(null, e);
        }
    }

    private void save(StoredFile file, Path local) {
        try {
            if (file.isDirectory()) {
                DurableFiles.createDirectories(local);
            } else {
                fetch(file, local);
                saved.incrementAndGet();
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + local, e);
        }
    }

    private void fetch(StoredFile file, Path local) throws IOException {
        try (PendingFile out = PendingFile.resumable(local)) {
            out.keepPermissions();
            try {
                // What an earlier try left may be of another version, or torn by a power cut.
                boolean sound = fill(file, out, file.size()) || fill(file, out, 0);
                ShardproofException.require(
                        sound, ErrorCode.CORRUPT_DATA, file.path() + " does not match the hash it was stored with");
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CORRUPT_DATA
                        && (e.code() != ErrorCode.TOO_FEW_SHARDS || reader.sawOutage())) {
                    out.suspend();
                }
                throw e;
            }
            Optional<Instant> modified = file.modified();
            if (modified.isPresent()) {
                out.setModified(modified.get());
            }
            out.commit();
        }
    }

    /** Keeps up to {@code reusable} bytes, fetches the rest, and says whether the whole has the file's hash. */
    private boolean fill(StoredFile file, PendingFile out, long reusable) throws IOException {
        MessageDigest digest = FileHashes.digestLike(file.hash());
        long kept = out.resume(reader.segmentBytes(), reusable, digest);
        done.accept(kept);
        file.read(kept, file.size(), (bytes, offset, length) -> {
            out.write(bytes, offset, length);
            digest.update(bytes, offset, length);
            done.accept(length);
        });
        boolean sound = Hash.of(digest.digest()).equals(file.hash());
        if (sound) {
            resumed.addAndGet(kept);
        } else {
            done.accept(-file.size());
        }
        return sound;
    }

    private static void restoreTime(StoredFile file, Path local) {
        file.modified().ifPresent(time -> {
            try {
                DurableFiles.setModified(local, time);
            } catch (IOException e) {
                throw ShardproofException.io("set the time of " + local, e);
            }
        });
    }
}
