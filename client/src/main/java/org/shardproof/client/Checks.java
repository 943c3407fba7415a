package org.shardproof.client;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.FileChecks;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.LastChecks;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** The owner's own checks that the blobbers hold what was stored, and the record of them. */
public final class Checks {
    /**
     * A file is as well checked as the worst of the stored objects that have its bytes.
     *
     * @param last null if nothing is stored for it, as for an empty file
     */
    public record CheckedFile(
            String path, long size, String sha256, @Nullable LastChecks last) {}

    private final Reads reads;

    Checks(Reads reads) {
        reads.access().requireOwner();
        this.reads = reads;
    }

    /** Every run of {@code verify} on any of the owner's machines, oldest first. */
    public List<CheckRun> runs() {
        try (ReadSession session = reads.access().openToReport()) {
            return reads.access().checkRecord(session).runs();
        }
    }

    /** Hands over each file at or below {@code remote} with its last checks, and holds none. Links are left out. */
    public void forEachFile(String remote, Consumer<CheckedFile> visitor) {
        RemotePath path = RemotePath.parse(remote);
        reads.run(path, () -> false, (files, session) -> {
            files.visitObjects(
                    path,
                    new FileChecks(
                            reads.access().checkRecord(session),
                            (file, last) -> visitor.accept(new CheckedFile(
                                    file.path().text(), file.size(), file.hash().hex(), last)),
                            unreadable -> {
                                throw new ShardproofException(unreadable.code(), unreadable.getMessage(), unreadable);
                            }));
            return true;
        });
    }
}
