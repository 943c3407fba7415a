package org.shardproof.client.write;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.shardproof.client.cipher.Encryption;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.Peers;
import org.shardproof.client.read.Windows;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Change;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;

/** Codes one file and stages a shard on each blobber. The next window is read and coded while the last is hashed and sent. */
final class FileUpload {
    /** {@code resumed} counts the file's bytes that no blobber needed again. */
    record Result(Change.Put change, long resumed) {}

    private final LocalTree.Entry file;
    private final byte[] plainThumbnail;
    private final Connection connection;
    private final Peers peers;
    private final Layout layout;
    private final long size;
    private final long shardSize;

    /** After one mismatch a secondary shuts the primary out, so a second is its own. */
    private final Set<Member> mismatched = ConcurrentHashMap.newKeySet();

    FileUpload(LocalTree.Entry file, byte[] thumbnail, Connection connection, Peers peers) {
        this.file = file;
        this.plainThumbnail = thumbnail;
        this.connection = connection;
        this.peers = peers;
        this.layout = connection.layout();
        this.size = connection.encryptionOf(file).storedSize(file.size());
        this.shardSize = layout.shardSize(size);
    }

    /**
     * A blobber's own roots are what shows that it has this file. If they do not, the cause is first taken to be the parts
     * kept from an earlier try, then the primary, and only then the blobber itself.
     */
    Result run(LongConsumer done) {
        Map<Member, BlobberReplies.Uploaded> earlier = connection.uploaded(file.remote());
        try {
            while (true) {
                Optional<Result> sent = send(earlier, done);
                if (sent.isPresent()) {
                    return sent.get();
                } else if (earlier.isEmpty()) {
                    connection
                            .primary()
                            .ifPresent(
                                    primary -> connection.drop(
                                            primary,
                                            new ShardproofException(
                                                    ErrorCode.SHARD_ROOT_MISMATCH,
                                                    primary.name()
                                                            + ": as the primary, handed on pieces that do not match their roots")));
                }
                earlier = Map.of();
                done.accept(-file.size());
            }
        } catch (IOException e) {
            throw ShardproofException.io("read " + file.local(), e);
        }
    }

    /** Empty if it has to be sent again. The file is read whole either way, for its roots. */
    private Optional<Result> send(Map<Member, BlobberReplies.Uploaded> earlier, LongConsumer done) throws IOException {
        try (InputStream in = Files.newInputStream(file.local());
                Windows windows = new Windows(layout, connection.hasPrimary(), peers.clock())) {
            FileTime modified = Files.getLastModifiedTime(file.local());
            Encryption encryption = connection.encryptionOf(file);
            Coder coder = new Coder(
                    layout, connection.hasPrimary(), encryption, encryption.file(in, file.size()), size, file.local());
            Delivery delivery = new Delivery(connection, file, size);

            Future<?> sending = CompletableFuture.completedFuture(0);
            Future<?> hashing = sending;
            long offset = 0;
            long skipped = 0;
            for (int windowBytes = windows.next() * Limits.BLOCK_BYTES;
                    shardSize - offset > windowBytes;
                    windowBytes = windows.next() * Limits.BLOCK_BYTES) {
                Delivery.Window window = new Delivery.Window(offset, coder.next(windowBytes));
                long end = offset + windowBytes;
                Predicate<Member> has = member -> earlier.containsKey(member)
                        && earlier.get(member).bytes() >= end * layout.pieceBlocks(member.slot());
                Parallel.await(hashing);
                hashing = peers.parallel().start(() -> {
                    coder.hash(window.shards(), peers.parallel());
                    return true;
                });
                Parallel.await(sending);
                skipped += connection.live().stream().allMatch(has) ? (long) windowBytes * layout.data() : 0;
                sending = peers.parallel().start(() -> {
                    delivery.send(window, has.negate());
                    return true;
                });
                done.accept((long) windowBytes * layout.data());
                offset = end;
            }
            Delivery.Window last = new Delivery.Window(offset, coder.next((int) (shardSize - offset)));
            coder.expectUnchanged(modified.equals(Files.getLastModifiedTime(file.local())));
            Parallel.await(hashing);
            coder.hash(last.shards(), peers.parallel());
            CodedContent content = coder.finish();
            Parallel.await(sending);

            Predicate<Member> whole = member -> earlier.containsKey(member)
                    && earlier.get(member)
                            .validationRoot()
                            .equals(content.roots(member.slot()).validationRoot());
            long resumed = connection.live().stream().allMatch(whole) ? file.size() : Math.min(file.size(), skipped);
            Optional<Change.Put> change =
                    finish(delivery, last, content, encryption, modified, whole, earlier.keySet());
            done.accept(file.size() - offset * layout.data());
            return change.map(put -> new Result(put, resumed));
        }
    }

    private Optional<Change.Put> finish(
            Delivery delivery,
            Delivery.Window last,
            CodedContent content,
            Encryption encryption,
            FileTime modified,
            Predicate<Member> whole,
            Set<Member> resuming)
            throws IOException {
        byte[] thumbnail = encryption.thumbnail(plainThumbnail);
        Coder imageCoder = new Coder(
                layout,
                connection.hasPrimary(),
                encryption,
                new ByteArrayInputStream(thumbnail),
                thumbnail.length,
                file.local());
        byte[][] image = imageCoder.next((int) layout.shardSize(thumbnail.length));
        imageCoder.hash(image, peers.parallel());
        CodedContent codedImage = thumbnail.length == 0 ? null : imageCoder.finish();
        Function<Member, UploadMeta> closing = member -> delivery.part(member, last.offset())
                .closing(content.hash(), content.roots(member.slot()), codedImage, peers.wallet());

        Set<Member> served = new HashSet<>();
        Member primary = connection.primary().filter(whole.negate()).orElse(null);
        try {
            if (primary != null) {
                served.addAll(delivery.relay(primary, closing.apply(primary), last, thumbnail, whole.negate()));
            }
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_ROOT_MISMATCH && resuming.contains(primary)) {
                return Optional.empty();
            }
            connection.drop(requireNonNull(primary), e);
        }
        Map<Member, Boolean> taken = connection.each(member -> {
            try {
                if (!member.equals(primary)) {
                    boolean hasAll = whole.test(member) || served.contains(member);
                    member.client()
                            .upload(
                                    closing.apply(member),
                                    hasAll ? Delivery.NO_BYTES : last.shards()[member.slot()],
                                    member.isPrimary() ? thumbnail : image[member.slot()],
                                    true);
                }
                return true;
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.SHARD_ROOT_MISMATCH
                        || !(resuming.contains(member) || mayBlamePrimary(member))) {
                    throw e;
                }
                return false;
            }
        });
        Attributes attributes = new Attributes(
                modified.toInstant().toString(), delivery.mediaType(), codedImage, encryption.wrappedKey());
        return taken.containsValue(false)
                ? Optional.empty()
                : Optional.of(new Change.Put(file.remote(), content, attributes));
    }

    private boolean mayBlamePrimary(Member member) {
        return connection.hasPrimary() && !member.isPrimary() && mismatched.add(member);
    }
}
