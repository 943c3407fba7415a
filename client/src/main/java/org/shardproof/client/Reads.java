package org.shardproof.client;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.Report;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.StoredTree;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.client.files.restore.FileDownload;
import org.shardproof.client.files.restore.TreeDownload;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.When;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/** Runs the reads of {@link Storage}, each on one version. {@code when} is null for the current one. */
record Reads(AllocationAccess access, @Nullable When when) {
    private static final int ATTEMPTS = 3;

    interface Read<T> {
        T run(StoredTree files, ReadSession session);
    }

    /** If the current version is pruned or converted under it, the read is made again on the new one. */
    <T> T repeating(RemotePath path, Read<T> read) {
        return run(path, () -> true, read);
    }

    /** {@code repeatable} says, after a failure, whether nothing has been handed over that another version would contradict. */
    <T> T run(RemotePath path, BooleanSupplier repeatable, Read<T> read) {
        for (int attempt = 1; ; attempt++) {
            try (ReadSession session = access.openToRead()) {
                StoredTree files = files(session, path);
                try {
                    return read.run(files, session);
                } catch (StartAgainException e) {
                    if (attempt == ATTEMPTS) {
                        throw e;
                    }
                } catch (ShardproofException e) {
                    if (e.code() != ErrorCode.TOO_FEW_SHARDS || !files.wasOvertaken()) {
                        throw e;
                    } else if (when != null) {
                        throw new ShardproofException(
                                ErrorCode.NOT_FOUND, "that version was pruned while it was being read", e);
                    } else if (attempt == ATTEMPTS
                            || !repeatable.getAsBoolean()
                            || !session.objects().allocation().isEncrypted()) {
                        throw new ShardproofException(
                                ErrorCode.CONFLICT, path + " was changed while it was being read; get it again", e);
                    }
                }
            }
        }
    }

    Storage.Fetched get(RemotePath path, Path local, Progress progress) {
        return repeating(path, (files, session) -> {
            try (DownloadPlan plan = files.plan(path)) {
                StoredFile top = plan.top();
                FileDownload download = download(session, new ProgressCounter(top.size(), progress)::done);
                if (!top.isDirectory()) {
                    return fetched(download.run(top, local), 1, top.size(), download, session);
                }
                TreeDownload.Result result = TreeDownload.run(
                        plan, local, download, session.clients().parallel());
                Storage.Fetched fetched =
                        fetched(FileDownload.withoutDot(local), result.files(), result.bytes(), download, session);
                if (fetched.failed().isEmpty()) {
                    return fetched;
                }
                ShardproofException loss = result.loss();
                throw new IncompleteTransferException(
                        loss == null ? ErrorCode.IO_ERROR : loss.code(),
                        (plan.files() - result.files()) + " of " + plan.files() + " files were not written; "
                                + (loss == null ? fetched.failed().get(0).reason() : loss.getMessage()),
                        fetched);
            }
        });
    }

    Storage.Fetched getThumbnail(RemotePath path, Path local) {
        return repeating(path, (files, session) -> {
            StoredFile image = requireFile(files, path)
                    .thumbnail()
                    .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, path + " has no thumbnail"));
            FileDownload download = download(session, bytes -> {});
            return fetched(download.run(image, local), 1, image.size(), download, session);
        });
    }

    /** A second try goes on where the first stopped, if the file is still the same. */
    Storage.Fetched read(RemotePath path, long offset, long length, OutputStream out) {
        ShardproofException.require(length >= 0, ErrorCode.INVALID_PARAMETERS, "a length cannot be negative");
        AtomicLong written = new AtomicLong();
        AtomicReference<Hash> begun = new AtomicReference<>(Hash.NONE);
        return repeating(path, (files, session) -> {
            StoredFile file = requireFile(files, path);
            ShardproofException.require(
                    file.hash().equals(begun.getAndSet(file.hash())) || written.get() == 0,
                    ErrorCode.CONFLICT,
                    path + " was changed while it was being read; get it again");
            ShardproofException.require(
                    offset >= 0 && offset <= file.size(),
                    ErrorCode.INVALID_PARAMETERS,
                    "the offset must be from 0 to " + file.size() + ", the file's size");
            try {
                file.read(
                        offset + written.get(),
                        offset + Math.min(length, file.size() - offset),
                        (bytes, from, count) -> {
                            out.write(bytes, from, count);
                            written.addAndGet(count);
                        });
            } catch (IOException e) {
                throw ShardproofException.io("write what was read of " + path, e);
            }
            return new Storage.Fetched("", 1, written.get(), 0, List.of(), List.of(), session.problems());
        });
    }

    /** With {@code recursive}, names are paths from {@code path} on, parents first. */
    static void visit(StoredTree files, RemotePath path, boolean recursive, Consumer<Storage.Entry> visitor) {
        if (!recursive) {
            files.list(
                    path,
                    "",
                    Long.MAX_VALUE,
                    file -> visitor.accept(Results.entry(file, file.path().name())));
        } else {
            visitAll(files, path, (name, file) -> visitor.accept(Results.entry(file, name)));
        }
    }

    static void visitAll(StoredTree files, RemotePath path, BiConsumer<String, StoredFile> visitor) {
        try (DownloadPlan plan = files.plan(path)) {
            RemotePath base = plan.top().isDirectory()
                    ? plan.top().path()
                    : plan.top().path().parent();
            plan.forEachBatch(
                    batch -> batch.stream()
                            .filter(file -> !file.path().equals(base))
                            .forEach(file -> visitor.accept(file.path().relativeTo(base), file)),
                    unlisted -> {
                        throw unlisted;
                    });
        }
    }

    private StoredTree files(ReadSession session, RemotePath wanted) {
        try {
            return access.files(session, when);
        } catch (TooFewShardsException e) {
            throw e.of(wanted);
        }
    }

    private FileDownload download(ReadSession session, LongConsumer done) {
        return new FileDownload(session.reader(), access.isOwner(), done);
    }

    private static Storage.Fetched fetched(
            Path local, long files, long bytes, FileDownload download, ReadSession session) {
        Report report = download.report();
        return new Storage.Fetched(
                LocalPaths.text(local),
                files,
                bytes,
                download.resumed(),
                report.notes(),
                report.failed(Storage.Failure::new),
                session.problems());
    }

    private static StoredFile requireFile(StoredTree files, RemotePath path) {
        StoredFile file = files.require(path);
        ShardproofException.require(
                !file.isDirectory(), ErrorCode.INVALID_PARAMETERS, path + " is a directory, not a file");
        ShardproofException.require(
                file.linkTarget().isEmpty(),
                ErrorCode.INVALID_PARAMETERS,
                path + " is a symbolic link to " + file.linkTarget().orElse("") + ", not a file");
        return file;
    }
}
