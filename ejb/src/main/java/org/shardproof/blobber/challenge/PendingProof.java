package org.shardproof.blobber.challenge;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.proof.ProofBody;
import org.shardproof.core.proof.ProofDraft;
import org.shardproof.core.tree.Ref;

/** An answer whose tree is fixed and whose shard is open. Its leaf is read once, when the body is first asked for. */
final class PendingProof implements AutoCloseable {
    private final ProofDraft draft;
    private final @Nullable ShardFile shard;
    private boolean missing;
    private @Nullable ProofBody body;

    PendingProof(ProofDraft draft, @Nullable ShardFile shard, boolean missing) {
        this.draft = draft;
        this.shard = shard;
        this.missing = missing;
    }

    /** Whether the blobber could not read what was asked for, so that the proof is incomplete. */
    boolean isMissing() {
        return missing;
    }

    @Nullable
    Ref file() {
        return draft.file();
    }

    boolean isOfLargeShard() {
        Ref file = draft.file();
        return shard != null && file != null && file.size() > Limits.QUICK_SHARD_BYTES;
    }

    boolean isRead() {
        return body != null;
    }

    long length() {
        return body == null ? draft.length() : body.content().length();
    }

    ProofBody body() {
        if (body == null) {
            body = write();
        }
        return body;
    }

    /** Makes a reading that is under way on another thread fail, and any later one. */
    void stopReading() {
        try {
            if (shard != null) {
                shard.close();
            }
        } catch (IOException e) {
            throw ShardproofException.io("close the shard", e);
        }
    }

    @Override
    public void close() {
        try (draft) {
            stopReading();
        } finally {
            if (body != null) {
                body.close();
            }
        }
    }

    private ProofBody write() {
        try {
            return draft.finish(shard == null ? null : shard::copyLeaf);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.SHARD_MISSING) {
                throw e;
            }
            missing = true;
            return draft.finish(null);
        }
    }
}
