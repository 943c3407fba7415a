package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNullElse;

import java.net.URLConnection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.shardproof.client.files.LocalTree;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ForwardRequest;
import org.shardproof.core.blobber.UploadMeta;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.Striping;
import org.shardproof.core.tree.RemotePath;

/**
 * Gets one file's windows to the blobbers. With a primary they are sent once, to it, and it hands the pieces on; whatever
 * it cannot deliver goes to the secondaries directly.
 */
final class ShardSender {
    static final byte[] NO_BYTES = {};

    /** The next bytes of every shard, from {@code offset} in each. */
    record Window(long offset, byte[][] shards) {}

    private final UploadSession connection;
    private final LocalTree.Entry file;
    private final long size;
    private final Layout layout;
    private final Set<Participant> direct = ConcurrentHashMap.newKeySet();

    /** {@code size} is that of the bytes to store. */
    ShardSender(UploadSession connection, LocalTree.Entry file, long size) {
        this.size = size;
        this.connection = connection;
        this.file = file;
        this.layout = connection.layout();
    }

    String mediaType() {
        String name = RemotePath.name(file.remote());
        return requireNonNullElse(
                URLConnection.guessContentTypeFromName(name.substring(Math.max(0, name.lastIndexOf('.')))),
                "application/octet-stream");
    }

    UploadMeta part(Participant member, long offset) {
        return UploadMeta.part(
                connection.id(),
                file.remote(),
                mediaType(),
                layout.shardSize(member.slot(), size),
                size,
                offset * layout.pieceBlocks(member.slot()));
    }

    void send(Window window, Predicate<Participant> needs) {
        Set<Participant> served = new HashSet<>();
        connection.primary().filter(needs).ifPresent(primary -> {
            try {
                served.addAll(relay(primary, part(primary, window.offset()), window, NO_BYTES, needs));
            } catch (ShardproofException e) {
                connection.drop(primary, e);
            }
        });
        connection.each(member -> member.isPrimary() || served.contains(member) || !needs.test(member)
                ? member
                : member.client()
                        .upload(part(member, window.offset()), window.shards()[member.slot()], NO_BYTES, true));
    }

    /** Returns the secondaries that the primary says have their pieces. Their own roots will show whether they do. */
    Set<Participant> relay(
            Participant primary, UploadMeta meta, Window window, byte[] thumbnail, Predicate<Participant> needs) {
        byte[][] shards = window.shards();
        List<Participant> targets = connection.live().stream()
                .filter(member -> !member.isPrimary() && !direct.contains(member) && needs.test(member))
                .toList();
        byte[] segments = Striping.join(layout, shards, (int)
                Math.min((long) shards[0].length * layout.data(), size - meta.uploadOffset()));
        List<Integer> done = primary.client()
                .distribute(
                        meta,
                        segments,
                        thumbnail,
                        new ForwardRequest(targets.stream()
                                .map(member -> new ForwardRequest.Target(
                                        member.slot(), member.id(), ForwardRequest.checksum(shards[member.slot()])))
                                .toList()))
                .slots();
        Set<Participant> served =
                targets.stream().filter(member -> done.contains(member.slot())).collect(Collectors.toSet());
        targets.stream().filter(member -> !served.contains(member)).forEach(direct::add);

        return served;
    }
}
