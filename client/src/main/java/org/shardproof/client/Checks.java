package org.shardproof.client;

import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.FileChecks;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** The owner's own checks that the blobbers hold what was stored, and the record of them. */
public final class Checks {
    /**
     * A file is as well checked as the worst of the stored objects that have its bytes.
     *
     * @param stored null if it was not recorded
     * @param last null if nothing is stored for it, as for an empty file
     */
    public record CheckedFile(
            String path,
            long size,
            String sha256,
            @Nullable Instant stored,
            @Nullable LastChecks last) {}

    private final Reads reads;

    Checks(Reads reads) {
        reads.access().requireOwner();
        this.reads = reads;
    }

    /**
     * Asks each blobber for a fresh random 64 bytes of every block of its shards, and checks them against the roots that the owner
     * signed. That finds any block that is wholly lost, and usually misses damage to a part of one. It asks for the repair of
     * what it finds, and resumes an interrupted run.
     *
     * @param remote a file or a directory, or null for all that the allocation stores, with its history
     */
    public Verification sample(@Nullable String remote, Progress progress) {
        return verify(remote, CheckRun.Kind.SAMPLED, 100, progress);
    }

    /** Like {@link #sample}, but fetches every byte of every slot, for so many percent of the bytes: those that were read longest ago. */
    public Verification read(@Nullable String remote, double percent, Progress progress) {
        ShardproofException.require(
                percent > 0 && percent <= 100, ErrorCode.INVALID_PARAMETERS, "a percentage is above 0 and at most 100");
        return verify(remote, CheckRun.Kind.READ, percent, progress);
    }

    /** Every run of {@code verify} on any of the owner's machines, oldest first. */
    public List<CheckRun> runs() {
        try (ReadSession session = reads.access().openToReport()) {
            return reads.access().checkRecord(session).runs();
        }
    }

    /** Hands over each file at or below {@code remote} with its last checks, and holds none. Links are left out. {@code unreadable} is told where files cannot be found. */
    public void forEachFile(String remote, Consumer<CheckedFile> visitor, Consumer<Storage.Failure> unreadable) {
        RemotePath path = RemotePath.parse(remote);
        reads.run(path, () -> false, (files, session) -> {
            files.visitObjects(
                    path,
                    new FileChecks(
                            reads.access().checkRecord(session),
                            (file, last) -> visitor.accept(new CheckedFile(
                                    file.path().text(),
                                    file.size(),
                                    file.hash().hex(),
                                    file.stored().orElse(null),
                                    last)),
                            cause -> unreadable.accept(
                                    new Storage.Failure(cause.path().text(), cause.reason()))));
            return true;
        });
    }

    private Verification verify(@Nullable String remote, CheckRun.Kind kind, double percent, Progress progress) {
        return VerifyRun.run(reads, remote == null ? null : RemotePath.parse(remote), kind, percent, progress);
    }
}
