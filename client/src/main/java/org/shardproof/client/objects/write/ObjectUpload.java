package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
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
final class ObjectUpload {
    private final ObjectSource file;
    private final byte[] thumbnail;
    private final WindowSizer windows;
    private final UploadSession session;
    private final NodeClients clients;
    private final Layout layout;
    private final long size;
    private final long shardSize;

    /** Secondaries whose roots did not match once. They then refuse the primary's pieces, so a second mismatch is their own fault. */
    private final Set<Participant> mismatched = ConcurrentHashMap.newKeySet();

    ObjectUpload(ObjectSource file, byte[] thumbnail, WindowSizer windows, UploadSession session, NodeClients clients) {
        this.file = file;
        this.thumbnail = thumbnail;
        this.windows = windows;
        this.session = session;
        this.clients = clients;
        this.layout = session.layout();
        this.size = file.size();
        this.shardSize = layout.shardSize(size);
    }

    /**
     * A blobber's own roots are what shows that it has this file. If they do not, the cause is first taken to be the parts
     * kept from an earlier try, then the primary, and only then the blobber itself.
     */
    StagedObject run(LongConsumer done) {
        Map<Participant, BlobberReplies.Uploaded> earlier = session.uploaded(file.remote());
        try {
            while (true) {
                Optional<StagedObject> sent = send(earlier, done);
                if (sent.isPresent()) {
                    return sent.get();
                } else if (earlier.isEmpty()) {
                    session.primary()
                            .ifPresent(
                                    primary -> session.drop(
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
            throw ShardproofException.io("read " + file.description(), e);
        }
    }

    /** Empty if it has to be sent again. The file is read whole either way, for its roots. */
    private Optional<StagedObject> send(Map<Participant, BlobberReplies.Uploaded> earlier, LongConsumer done)
            throws IOException {
        ShardEncoder encoder = new ShardEncoder(
                layout, session.hasPrimary(), file.isOpaque(), file.open(), size, file.description(), windows.arrays());
        ShardSender sender = new ShardSender(session, file);
        CompletableFuture<?> sending = CompletableFuture.completedFuture(0);
        try {
            Future<?> hashing = sending;
            long offset = 0;
            long skipped = 0;
            for (int windowBytes = nextWindow(); shardSize - offset > windowBytes; windowBytes = nextWindow()) {
                ShardSender.Window window = new ShardSender.Window(offset, encoder.next(windowBytes));
                long end = offset + windowBytes;
                Predicate<Participant> hasWindow = participant -> earlier.containsKey(participant)
                        && earlier.get(participant).bytes() >= end * layout.pieceBlocks(participant.slot());
                Parallel.await(hashing);
                hashing = clients.parallel().startOrRun(() -> {
                    encoder.hash(window.shards(), clients.parallel());
                    return true;
                });
                Parallel.await(sending);
                skipped += session.live().stream().allMatch(hasWindow) ? (long) windowBytes * layout.data() : 0;
                pace(windowBytes, hasWindow);
                sending = clients.parallel().startOrRun(() -> {
                    sender.send(window, hasWindow.negate());
                    return true;
                });
                done.accept((long) windowBytes * layout.data());
                offset = end;
            }
            ShardSender.Window last = new ShardSender.Window(offset, encoder.next((int) (shardSize - offset)));

            Parallel.await(hashing);
            encoder.hash(last.shards(), clients.parallel());
            CodedContent content = encoder.finish();
            Parallel.await(sending);

            Predicate<Participant> hasWholeShard = participant -> earlier.containsKey(participant)
                    && earlier.get(participant)
                            .validationRoot()
                            .equals(content.roots(participant.slot()).validationRoot());
            long resumed =
                    session.live().stream().allMatch(hasWholeShard) ? file.size() : Math.min(file.size(), skipped);
            pace(shardSize - offset, hasWholeShard);
            Optional<ObjectChange.Put> change = finish(sender, last, content, hasWholeShard, earlier.keySet());
            encoder.giveArraysBack();
            done.accept(file.size() - offset * layout.data());
            return change.map(put -> new StagedObject(put, resumed));
        } catch (RuntimeException e) {
            // A window that is still on its way must not land among those of another try.
            Parallel.await(sending.handle((value, failure) -> true));
            throw e;
        }
    }

    private Optional<ObjectChange.Put> finish(
            ShardSender sender,
            ShardSender.Window last,
            CodedContent content,
            Predicate<Participant> hasWholeShard,
            Set<Participant> resuming)
            throws IOException {
        ShardEncoder thumbnailEncoder = new ShardEncoder(
                layout,
                session.hasPrimary(),
                file.isOpaque(),
                new ByteArrayInputStream(thumbnail),
                thumbnail.length,
                file.description(),
                windows.arrays());
        byte[][] image = thumbnailEncoder.next((int) layout.shardSize(thumbnail.length));
        thumbnailEncoder.hash(image, clients.parallel());
        CodedContent codedImage = thumbnail.length == 0 ? null : thumbnailEncoder.finish();
        Function<Participant, UploadMeta> closing = participant -> sender.part(participant, last.offset())
                .closing(content.hash(), content.roots(participant.slot()), codedImage, clients.wallet());

        Set<Participant> served = new HashSet<>();
        Participant primary = session.primary().filter(hasWholeShard.negate()).orElse(null);
        try {
            if (primary != null) {
                served.addAll(sender.relay(primary, closing.apply(primary), last, thumbnail, hasWholeShard.negate()));
            }
        } catch (ShardproofException e) {
            if (e.code() == ErrorCode.SHARD_ROOT_MISMATCH && resuming.contains(primary)) {
                return Optional.empty();
            }
            session.drop(requireNonNull(primary), e);
        }
        Map<Participant, Boolean> taken = session.each(participant -> {
            try {
                if (!participant.equals(primary)) {
                    boolean hasAll = hasWholeShard.test(participant) || served.contains(participant);
                    participant
                            .client()
                            .upload(
                                    closing.apply(participant),
                                    hasAll ? ShardSender.NO_BYTES : last.shards()[participant.slot()],
                                    participant.isPrimary() ? thumbnail : image[participant.slot()],
                                    true);
                }
                return true;
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.SHARD_ROOT_MISMATCH
                        || !(resuming.contains(participant) || mayBlamePrimary(participant))) {
                    throw e;
                }
                return false;
            }
        });
        Attributes attributes = new Attributes(file.modified().toString(), file.mediaType(), codedImage, "");
        return taken.containsValue(false)
                ? Optional.empty()
                : Optional.of(new ObjectChange.Put(file.remote(), content, attributes));
    }

    private int nextWindow() {
        return Math.min(windows.next(), clients.pace().mostBlocks(layout.slots())) * Limits.BLOCK_BYTES;
    }

    /** Waits until that much of each shard may go to those that do not have it. */
    private void pace(long shardBytes, Predicate<Participant> has) {
        long receivers = session.live().stream().filter(has.negate()).count();
        clients.pace()
                .take(shardBytes * (session.primary().isPresent() ? Math.min(receivers, layout.data()) : receivers));
    }

    private boolean mayBlamePrimary(Participant participant) {
        return session.hasPrimary() && !participant.isPrimary() && mismatched.add(participant);
    }
}
