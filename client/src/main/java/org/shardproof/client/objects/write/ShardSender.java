package org.shardproof.client.objects.write;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.Striping;

/**
 * Gets one file's windows to the blobbers. With a primary they are sent once, to it, and it hands the pieces on; whatever
 * it cannot deliver goes to the secondaries directly.
 */
final class ShardSender {
    static final byte[] NO_BYTES = {};

    /** The next bytes of every shard, from {@code offset} in each. */
    record Window(long offset, byte[][] shards) {}

    private final UploadSession session;
    private final ObjectSource file;
    private final long size;
    private final Layout layout;
    private final Set<Participant> direct = ConcurrentHashMap.newKeySet();

    ShardSender(UploadSession session, ObjectSource file) {
        this.size = file.size();
        this.session = session;
        this.file = file;
        this.layout = session.layout();
    }

    UploadMeta part(Participant participant, long offset) {
        return UploadMeta.part(
                session.id(),
                file.remote(),
                file.mediaType(),
                layout.shardSize(participant.slot(), size),
                size,
                offset * layout.pieceBlocks(participant.slot()));
    }

    void send(Window window, Predicate<Participant> needs) {
        Set<Participant> served = new HashSet<>();
        session.primary().filter(needs).ifPresent(primary -> {
            try {
                served.addAll(relay(primary, part(primary, window.offset()), window, NO_BYTES, needs));
            } catch (ShardproofException e) {
                session.drop(primary, e);
            }
        });
        session.each(participant -> participant.isPrimary() || served.contains(participant) || !needs.test(participant)
                ? participant
                : participant
                        .client()
                        .upload(
                                part(participant, window.offset()),
                                window.shards()[participant.slot()],
                                NO_BYTES,
                                true));
    }

    /** Returns the secondaries that the primary says have their pieces. Their own roots will show whether they do. */
    Set<Participant> relay(
            Participant primary, UploadMeta meta, Window window, byte[] thumbnail, Predicate<Participant> needs) {
        byte[][] shards = window.shards();
        List<Participant> targets = session.live().stream()
                .filter(participant ->
                        !participant.isPrimary() && !direct.contains(participant) && needs.test(participant))
                .toList();
        byte[] segments = Striping.join(layout, shards, (int)
                Math.min((long) shards[0].length * layout.data(), size - meta.uploadOffset()));
        List<Integer> done = primary.client()
                .distribute(
                        meta,
                        segments,
                        thumbnail,
                        new ForwardRequest(targets.stream()
                                .map(participant -> new ForwardRequest.Target(
                                        participant.slot(),
                                        participant.id(),
                                        ForwardRequest.checksum(shards[participant.slot()])))
                                .toList()))
                .slots();
        Set<Participant> served = targets.stream()
                .filter(participant -> done.contains(participant.slot()))
                .collect(Collectors.toSet());
        targets.stream().filter(participant -> !served.contains(participant)).forEach(direct::add);

        return served;
    }
}
