package org.shardproof.client.objects.write;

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
import org.shardproof.client.cipher.FileEncryption;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.CodedContent;

/** Codes one file and stages a shard on each blobber. The next window is read and coded while the last is hashed and sent. */
public final class ObjectUpload {
    /** {@code resumed} counts the file's bytes that no blobber needed again. */
    public record Result(ObjectChange.Put change, long resumed) {}

    private final LocalTree.Entry file;
    private final byte[] plainThumbnail;
    private final UploadSession connection;
    private final NodeClients clients;
    private final Layout layout;
    private final long size;
    private final long shardSize;

    /** After one mismatch a secondary shuts the primary out, so a second is its own. */
    private final Set<Participant> mismatched = ConcurrentHashMap.newKeySet();

    public ObjectUpload(LocalTree.Entry file, byte[] thumbnail, UploadSession connection, NodeClients clients) {
        this.file = file;
        this.plainThumbnail = thumbnail;
        this.connection = connection;
        this.clients = clients;
        this.layout = connection.layout();
        this.size = connection.encryptionOf(file).storedSize(file.size());
        this.shardSize = layout.shardSize(size);
    }

    /**
     * A blobber's own roots are what shows that it has this file. If they do not, the cause is first taken to be the parts
     * kept from an earlier try, then the primary, and only then the blobber itself.
     */
    public Result run(LongConsumer done) {
        Map<Participant, BlobberReplies.Uploaded> earlier = connection.uploaded(file.remote());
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
    private Optional<Result> send(Map<Participant, BlobberReplies.Uploaded> earlier, LongConsumer done)
            throws IOException {
        try (InputStream in = Files.newInputStream(file.local());
                WindowSizer windows = new WindowSizer(layout, connection.hasPrimary(), clients.clock())) {
            FileTime modified = Files.getLastModifiedTime(file.local());
            FileEncryption encryption = connection.encryptionOf(file);
            ShardEncoder coder = new ShardEncoder(
                    layout, connection.hasPrimary(), encryption, encryption.file(in, file.size()), size, file.local());
            ShardSender delivery = new ShardSender(connection, file, size);

            Future<?> sending = CompletableFuture.completedFuture(0);
            Future<?> hashing = sending;
            long offset = 0;
            long skipped = 0;
            for (int windowBytes = windows.next() * Limits.BLOCK_BYTES;
                    shardSize - offset > windowBytes;
                    windowBytes = windows.next() * Limits.BLOCK_BYTES) {
                ShardSender.Window window = new ShardSender.Window(offset, coder.next(windowBytes));
                long end = offset + windowBytes;
                Predicate<Participant> has = member -> earlier.containsKey(member)
                        && earlier.get(member).bytes() >= end * layout.pieceBlocks(member.slot());
                Parallel.await(hashing);
                hashing = clients.parallel().start(() -> {
                    coder.hash(window.shards(), clients.parallel());
                    return true;
                });
                Parallel.await(sending);
                skipped += connection.live().stream().allMatch(has) ? (long) windowBytes * layout.data() : 0;
                sending = clients.parallel().start(() -> {
                    delivery.send(window, has.negate());
                    return true;
                });
                done.accept((long) windowBytes * layout.data());
                offset = end;
            }
            ShardSender.Window last = new ShardSender.Window(offset, coder.next((int) (shardSize - offset)));
            coder.expectUnchanged(modified.equals(Files.getLastModifiedTime(file.local())));
            Parallel.await(hashing);
            coder.hash(last.shards(), clients.parallel());
            CodedContent content = coder.finish();
            Parallel.await(sending);

            Predicate<Participant> whole = member -> earlier.containsKey(member)
                    && earlier.get(member)
                            .validationRoot()
                            .equals(content.roots(member.slot()).validationRoot());
            long resumed = connection.live().stream().allMatch(whole) ? file.size() : Math.min(file.size(), skipped);
            Optional<ObjectChange.Put> change =
                    finish(delivery, last, content, encryption, modified, whole, earlier.keySet());
            done.accept(file.size() - offset * layout.data());
            return change.map(put -> new Result(put, resumed));
        }
    }

    private Optional<ObjectChange.Put> finish(
            ShardSender delivery,
            ShardSender.Window last,
            CodedContent content,
            FileEncryption encryption,
            FileTime modified,
            Predicate<Participant> whole,
            Set<Participant> resuming)
            throws IOException {
        byte[] thumbnail = encryption.thumbnail(plainThumbnail);
        ShardEncoder imageCoder = new ShardEncoder(
                layout,
                connection.hasPrimary(),
                encryption,
                new ByteArrayInputStream(thumbnail),
                thumbnail.length,
                file.local());
        byte[][] image = imageCoder.next((int) layout.shardSize(thumbnail.length));
        imageCoder.hash(image, clients.parallel());
        CodedContent codedImage = thumbnail.length == 0 ? null : imageCoder.finish();
        Function<Participant, UploadMeta> closing = member -> delivery.part(member, last.offset())
                .closing(content.hash(), content.roots(member.slot()), codedImage, clients.wallet());

        Set<Participant> served = new HashSet<>();
        Participant primary = connection.primary().filter(whole.negate()).orElse(null);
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
        Map<Participant, Boolean> taken = connection.each(member -> {
            try {
                if (!member.equals(primary)) {
                    boolean hasAll = whole.test(member) || served.contains(member);
                    member.client()
                            .upload(
                                    closing.apply(member),
                                    hasAll ? ShardSender.NO_BYTES : last.shards()[member.slot()],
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
                : Optional.of(new ObjectChange.Put(file.remote(), content, attributes));
    }

    private boolean mayBlamePrimary(Participant member) {
        return connection.hasPrimary() && !member.isPrimary() && mismatched.add(member);
    }
}
