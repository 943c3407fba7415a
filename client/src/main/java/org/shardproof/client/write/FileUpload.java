package org.shardproof.client.write;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.ShardReader;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Change;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.Coded;
import org.shardproof.core.tree.RemotePath;

/** Codes one file and stages a shard on each blobber. The next window is read and coded while the last is sent. */
final class FileUpload {
    private static final byte[] NO_BYTES = {};

    /** {@code resumed} counts the file's bytes that no blobber needed again. */
    record Result(Change.Put change, long resumed) {}

    private final LocalTree.Entry file;
    private final byte[] thumbnail;
    private final Connection connection;
    private final Peers peers;
    private final Layout layout;
    private final long shardSize;

    FileUpload(LocalTree.Entry file, byte[] thumbnail, Connection connection, Peers peers) {
        this.file = file;
        this.thumbnail = thumbnail;
        this.connection = connection;
        this.peers = peers;
        this.layout = connection.layout();
        this.shardSize = layout.shardSize(file.size());
    }

    /** The blobber's own roots are what shows that the parts kept from an earlier try are this file's. */
    Result run(LongConsumer done) {
        try {
            Optional<Result> resumed = send(connection.uploaded(file.remote()), done);
            if (resumed.isPresent()) {
                return resumed.get();
            }
            done.accept(-file.size());
            return send(Map.of(), done).orElseThrow();
        } catch (IOException e) {
            throw ShardproofException.io("read " + file.local(), e);
        }
    }

    /** Empty if a blobber's earlier parts turn out to be wrong. The file is read whole either way, for its roots. */
    private Optional<Result> send(Map<Connection.Member, BlobberReplies.Uploaded> earlier, LongConsumer done)
            throws IOException {
        try (InputStream in = Files.newInputStream(file.local())) {
            FileTime modified = Files.getLastModifiedTime(file.local());
            Coder coder = new Coder(layout, in, file.size(), file.local());
            int windowBytes = ShardReader.blocksPerWindow(layout) * Limits.BLOCK_BYTES;
            Future<?> sending = CompletableFuture.completedFuture(0);
            long offset = 0;
            long skipped = 0;
            for (; shardSize - offset > windowBytes; offset += windowBytes) {
                byte[][] window = coder.next(windowBytes);
                UploadMeta meta = part(offset);
                long end = offset + windowBytes;
                Predicate<Connection.Member> has = member ->
                        earlier.containsKey(member) && earlier.get(member).bytes() >= end;
                Parallel.await(sending);
                skipped += connection.live().stream().allMatch(has) ? (long) windowBytes * layout.data() : 0;
                sending = peers.parallel()
                        .start(() -> connection.each(member -> has.test(member)
                                ? member
                                : member.client().upload(meta, window[member.slot()], NO_BYTES, true)));
                done.accept((long) windowBytes * layout.data());
            }
            byte[][] last = coder.next((int) (shardSize - offset));
            coder.expectUnchanged(modified.equals(Files.getLastModifiedTime(file.local())));
            Coded content = coder.finish();
            Parallel.await(sending);
            Predicate<Connection.Member> whole = member -> earlier.containsKey(member)
                    && earlier.get(member)
                            .validationRoot()
                            .equals(content.shards().get(member.slot()).validationRoot());
            long resumed = connection.live().stream().allMatch(whole) ? file.size() : skipped;
            Optional<Change.Put> change = finish(
                    part(offset),
                    content,
                    modified,
                    member -> whole.test(member) ? NO_BYTES : last[member.slot()],
                    earlier.keySet());
            done.accept(file.size() - offset * layout.data());
            return change.map(put -> new Result(put, resumed));
        }
    }

    private Optional<Change.Put> finish(
            UploadMeta meta,
            Coded content,
            FileTime modified,
            Function<Connection.Member, byte[]> lastPart,
            Set<Connection.Member> resuming)
            throws IOException {
        Coder imageCoder = new Coder(layout, new ByteArrayInputStream(thumbnail), thumbnail.length, file.local());
        byte[][] image = imageCoder.next((int) layout.shardSize(thumbnail.length));
        Attributes attributes = new Attributes(
                modified.toInstant().toString(), meta.mimetype(), thumbnail.length == 0 ? null : imageCoder.finish());
        Map<Connection.Member, Boolean> taken = connection.each(member -> {
            UploadMeta closing = meta.closing(
                    content.hash(), content.shards().get(member.slot()), attributes.thumbnail(), peers.wallet());
            try {
                member.client().upload(closing, lastPart.apply(member), image[member.slot()], true);
                return true;
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.SHARD_ROOT_MISMATCH || !resuming.contains(member)) {
                    throw e;
                }
                return false;
            }
        });
        return taken.containsValue(false)
                ? Optional.empty()
                : Optional.of(new Change.Put(file.remote(), content, attributes));
    }

    private static String mediaType(String name) {
        String extension = name.substring(Math.max(0, name.lastIndexOf('.')));
        return Objects.requireNonNullElse(
                URLConnection.guessContentTypeFromName(extension), "application/octet-stream");
    }

    private UploadMeta part(long offset) {
        return UploadMeta.part(
                connection.id(),
                file.remote(),
                mediaType(RemotePath.name(file.remote())),
                shardSize,
                file.size(),
                offset);
    }
}
