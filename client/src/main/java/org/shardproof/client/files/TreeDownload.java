package org.shardproof.client.files;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.cipher.Plaintext;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.FileHashes;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.PendingFile;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Copies a file or a tree out of an allocation. A file appears under its name only when it is whole and verified. */
public final class TreeDownload {
    private static final int FILES_AT_ONCE = 4;

    private final ObjectReader reader;
    private final Keyring keyring;
    private final Parallel parallel;
    private final LongConsumer done;
    private final AtomicLong resumed = new AtomicLong();
    private final AtomicLong saved = new AtomicLong();
    private final AtomicLong lost = new AtomicLong();
    private final AtomicReference<@Nullable ShardproofException> firstLoss = new AtomicReference<>();

    public TreeDownload(ObjectReader reader, Keyring keyring, Parallel parallel, LongConsumer done) {
        this.keyring = keyring;
        this.reader = reader;
        this.parallel = parallel;
        this.done = done;
    }

    /** Returns how many bytes were there already. A file that is lost does not hold up the others. */
    public long run(DownloadPlan plan, Path target) {
        Function<ObjectRecord, Path> locate =
                record -> locate(record, plan.top().path(), target);
        plan.forEachBatch(batch -> batch.forEach(record -> checkTarget(record, locate.apply(record), target)));
        if (plan.files() > 1) {
            saveResumably(plan, locate, target);
        } else {
            saveData(plan, locate, false);
        }
        if (lost.get() > 0 && saved.get() == 0) {
            throw loss(plan.files(), plan);
        }
        // After the data, so that a download that can read nothing leaves nothing behind.
        plan.forEachBatch(batch -> batch.stream()
                .filter(record -> !hasData(record))
                .forEach(record -> save(record, locate.apply(record))));
        if (lost.get() > 0) {
            throw loss(lost.get(), plan);
        }
        // Last, because each file written into a directory changes its time.
        plan.forEachBatch(batch -> batch.stream()
                .filter(ObjectRecord::isDirectory)
                .forEach(record -> restoreTime(record, locate.apply(record))));
        return resumed.get();
    }

    /** Fetches one file, or a thumbnail. */
    public void run(Plaintext file, Path target) {
        checkTarget(file.record(), target, target);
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
    private void saveResumably(DownloadPlan plan, Function<ObjectRecord, Path> locate, Path target) {
        try (PendingFile progressFile = PendingFile.resumable(target.resolve(".shardproof"))) {
            boolean interrupted = progressFile.resume(1, 1, Hashes.newSha256()) > 0;
            progressFile.write(new byte[1], 0, 1);
            progressFile.sync();
            boolean finished = false;
            try {
                saveData(plan, locate, interrupted);
                finished = lost.get() == 0 || !reader.sawOutage();
            } finally {
                if (!finished && saved.get() > 0) {
                    progressFile.suspend();
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("write to " + target, e);
        }
    }

    private void saveData(DownloadPlan plan, Function<ObjectRecord, Path> locate, boolean keepCopies) {
        plan.forEachBatch(batch -> parallel.drain(
                batch.stream().filter(TreeDownload::hasData).toList(),
                FILES_AT_ONCE,
                file -> saveOrCountLoss(file, locate.apply(file), keepCopies)));
    }

    private ShardproofException loss(long files, DownloadPlan plan) {
        ShardproofException first = requireNonNull(firstLoss.get());
        return plan.files() == 1
                ? first
                : new ShardproofException(
                        first.code(),
                        files + " of " + plan.files() + " files were not written; " + first.getMessage(),
                        first);
    }

    private static boolean hasData(ObjectRecord record) {
        return !record.isDirectory() && record.plainSize() > 0;
    }

    /** Remote names hold no slash and are never . or .., so the result stays below the target. */
    private static Path locate(ObjectRecord record, RemotePath base, Path target) {
        if (record.path().equals(base)) {
            return target;
        }
        try {
            return target.resolve(record.path().relativeTo(base));
        } catch (InvalidPathException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "this system cannot name " + record.path() + ": " + e.getReason(), e);
        }
    }

    /** The user named the target, which may be a link. A link below it could lead anywhere. */
    private static void checkTarget(ObjectRecord record, Path local, Path target) {
        String problem = "";
        if (!local.equals(target) && Files.isSymbolicLink(local)) {
            problem = "it is a symbolic link";
        } else if (Files.exists(local)
                && !(record.isDirectory() ? Files.isDirectory(local) : Files.isRegularFile(local))) {
            problem = "it exists and is not a " + (record.isDirectory() ? "directory" : "regular file");
        }
        if (!problem.isEmpty()) {
            throw new ShardproofException(ErrorCode.IO_ERROR, "cannot write " + local + ": " + problem);
        }
    }

    private void saveOrCountLoss(ObjectRecord file, Path local, boolean keepCopy) {
        try {
            if (keepCopy && keyring.open(file).matchesFile(local)) {
                resumed.addAndGet(file.plainSize());
                done.accept(file.plainSize());
                restoreTime(file, local);
            } else {
                save(file, local);
            }
            saved.incrementAndGet();
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.TOO_FEW_SHARDS) {
                throw e;
            }
            lost.incrementAndGet();
            firstLoss.compareAndSet(null, e);
        }
    }

    private void save(ObjectRecord record, Path local) {
        try {
            if (record.isDirectory()) {
                DurableFiles.createDirectories(local);

            } else {
                fetch(keyring.open(record), local);
            }
        } catch (IOException e) {
            throw ShardproofException.io("write " + local, e);
        }
    }

    private void fetch(Plaintext file, Path local) throws IOException {
        try (PendingFile out = PendingFile.resumable(local)) {
            out.keepPermissions();
            try {
                // What an earlier try left may be of another version, or torn by a power cut.
                boolean sound = fill(file, out, file.size()) || fill(file, out, 0);
                ShardproofException.require(
                        sound,
                        ErrorCode.CORRUPT_DATA,
                        file.record().path() + " does not match the hash it was stored with");
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.CORRUPT_DATA
                        && (e.code() != ErrorCode.TOO_FEW_SHARDS || reader.sawOutage())) {
                    out.suspend();
                }
                throw e;
            }
            Optional<Instant> modified = file.record().attributes().modifiedAt();
            if (modified.isPresent()) {
                out.setModified(modified.get());
            }
            out.commit();
        }
    }

    /** Keeps up to {@code reusable} bytes, fetches the rest, and says whether the whole has the file's hash. */
    private boolean fill(Plaintext file, PendingFile out, long reusable) throws IOException {
        MessageDigest digest = FileHashes.digestLike(file.hash());
        long kept = out.resume(reader.segmentBytes(), reusable, digest);
        done.accept(kept);
        reader.read(file, kept, file.size(), (bytes, offset, length) -> {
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

    private static void restoreTime(ObjectRecord record, Path local) {
        record.attributes().modifiedAt().ifPresent(time -> {
            try {
                DurableFiles.setModified(local, time);
            } catch (IOException e) {
                throw ShardproofException.io("set the time of " + local, e);
            }
        });
    }
}
