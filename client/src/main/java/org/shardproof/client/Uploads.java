package org.shardproof.client;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import org.shardproof.client.files.Upload;
import org.shardproof.client.files.UploadRules;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Runs the puts and syncs of {@link Storage}. A thumbnail may be empty. */
record Uploads(AllocationAccess access, Exclusions exclusions) {
    Storage.Stored put(Path local, byte[] thumbnail, String remote, Progress progress) {
        try {
            if (Files.readAttributes(local, BasicFileAttributes.class).isOther()) {
                try (InputStream in = Files.newInputStream(local)) {
                    return put(in, thumbnail, remote, progress);
                }
            }
        } catch (IOException e) {
            throw ShardproofException.io("read " + LocalPaths.text(local), e);
        }
        Upload upload = access.surroundings().upload(local, remote, exclusions, UploadRules.PUT, thumbnail);
        Storage.Stored stored = access.write(writes -> writes.put(upload, progress));
        publishUnlessCommitted(stored.commits());
        upload.stamps().save();
        return IncompleteTransferException.ifFailed(stored);
    }

    Storage.Stored put(InputStream in, byte[] thumbnail, String remote, Progress progress) {
        RemotePath path = RemotePath.parseTarget(remote, false);
        return IncompleteTransferException.ifFailed(access.write(writes -> writes.put(in, thumbnail, path, progress)));
    }

    Storage.Synced sync(Path local, String remote, List<SyncOption> options, Progress progress) {
        boolean dryRun = options.contains(SyncOption.DRY_RUN);
        UploadRules rules = new UploadRules(
                true,
                options.contains(SyncOption.DELETE),
                options.contains(SyncOption.DELETE_UNMOUNTED),
                trustOf(options));
        Upload upload = access.surroundings().upload(local, remote, exclusions, rules, new byte[0]);
        Storage.Synced synced = access.write(writes -> writes.sync(upload, dryRun, progress));
        if (!dryRun) {
            publishUnlessCommitted(synced.commits());
            upload.stamps().save();
        }
        return IncompleteTransferException.ifFailed(synced);
    }

    /** An upload that finds every file there takes no lock. */
    private void publishUnlessCommitted(long commits) {
        if (commits == 0) {
            access.publishCurrent();
        }
    }

    private static UploadRules.Trust trustOf(List<SyncOption> options) {
        if (options.contains(SyncOption.CHECKSUM)) {
            return UploadRules.Trust.NOTHING;
        }
        return options.contains(SyncOption.QUICK) ? UploadRules.Trust.SIZE_AND_TIME : UploadRules.Trust.STAMPS;
    }
}
