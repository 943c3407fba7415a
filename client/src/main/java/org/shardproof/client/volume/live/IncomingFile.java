package org.shardproof.client.volume.live;

import static java.util.Objects.requireNonNullElse;

import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.content.Concatenation;
import org.shardproof.client.volume.content.ContentWriter;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Attachments;
import org.shardproof.client.volume.tree.Cursor;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;

/**
 * Takes a file of any length, and holds one chunk of it at a time. Until it is published, what has come lies in an attachment of the
 * root. So it is safe from prunes across any number of commits, and no writer waits for a slow one.
 */
public final class IncomingFile implements ByteSink, AutoCloseable {
    private static final Bytes INCOMING = Bytes.utf8("incoming");

    /** What has not grown for this long was left by a process that died. */
    private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

    private final LiveVolume volume;
    private final Bytes id = Bytes.randomKey();
    private final List<Bytes> place = List.of(INCOMING, id);
    private final MessageDigest digest = Hashes.newSha256();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private byte[] chunk = {};
    private int filled;
    private long submitted;
    private @Nullable Bytes sha256;
    private boolean published;

    public IncomingFile(LiveVolume volume) {
        this.volume = volume;
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) {
        digest.update(bytes, offset, length);
        for (int at = 0; at < length; ) {
            if (filled == ContentWriter.CHUNK_BYTES) {
                submitChunk();
            }
            int count = Math.min(length - at, ContentWriter.CHUNK_BYTES - filled);
            if (filled + count > chunk.length) {
                chunk = Arrays.copyOf(chunk, Math.min(ContentWriter.CHUNK_BYTES, 2 * (filled + count)));
            }
            System.arraycopy(bytes, offset + at, chunk, filled, count);
            filled += count;
            at += count;
        }
    }

    public long size() {
        return submitted + filled;
    }

    /** Call it after the last bytes. */
    public Bytes sha256() {
        if (sha256 == null) {
            sha256 = new Bytes(digest.digest());
        }
        return sha256;
    }

    /** Hands the whole file to the edit, which is to give it a place, and waits for the commit. */
    public <T> T publish(LiveVolume.Edit<T> edit) {
        checkNotFailed();
        Bytes hash = sha256();
        T result = volume.write(Source.of(id, chunk, filled), (workspace, last) -> {
            Content.Chunks whole = Concatenation.of(workspace, soFar(workspace, submitted), List.of(last), hash);
            workspace.updateAttached(place, staged -> null);
            return edit.apply(workspace, whole);
        });
        published = true;
        return result;
    }

    /** Gives up what was not published. If that fails too, it goes after a day. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void close() {
        if (!published && submitted > 0) {
            volume.submit(Source.NONE, false, (workspace, nothing) -> {
                workspace.updateAttached(place, staged -> null);
                return true;
            });
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void submitChunk() {
        checkNotFailed();
        long offset = submitted;
        volume.submit(Source.of(id, chunk, filled), false, (workspace, next) -> {
                    if (offset == 0) {
                        removeAbandoned(workspace);
                    }
                    // It has no hash until it is whole.
                    Content.Chunks grown = Concatenation.of(
                            workspace, soFar(workspace, offset), List.of(next), Concatenation.EMPTY.hash());
                    workspace.updateAttached(place, staged -> Entry.of(grown, workspace.now(), ""));
                    return true;
                })
                .whenComplete((done, thrown) -> failure.compareAndSet(null, thrown));
        submitted += filled;
        filled = 0;
    }

    private Content.Chunks soFar(Workspace workspace, long size) {
        Entry staged = size == 0 ? null : Attachments.find(workspace, workspace.root(), place);
        Content.Chunks content =
                staged != null && staged.content() instanceof Content.Chunks chunks ? chunks : Concatenation.EMPTY;
        if (content.size() != size) {
            checkNotFailed();
            throw new ShardproofException(
                    ErrorCode.CONFLICT, "the start of the upload was removed meanwhile; send it again");
        }
        return content;
    }

    private void checkNotFailed() {
        Throwable thrown = failure.get();
        if (thrown != null) {
            throw thrown instanceof RuntimeException known ? known : new IllegalStateException(thrown);
        }
    }

    private static void removeAbandoned(Workspace workspace) {
        Entry all = Directories.attachment(workspace, workspace.root(), INCOMING);
        new Cursor(workspace, all == null ? null : all.children()).forEachRemaining(item -> {
            Instant grown = requireNonNullElse(Entry.decode(item.value()).modified(), Instant.EPOCH);
            if (grown.plus(ABANDONED_AFTER).isBefore(workspace.now())) {
                workspace.updateAttached(List.of(INCOMING, item.key()), staged -> null);
            }
        });
    }
}
