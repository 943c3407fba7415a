package org.shardproof.client.objects.evidence;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.config.Urls;
import org.shardproof.core.ledger.transaction.AllocationEvidence;

/** Finds an owner's allocations from a few blobbers' addresses. It asks all that those know of, so that none can hide one. */
public final class Discovery {
    private static final int MOST_BLOBBERS = 2000;
    private static final int AT_ONCE = 32;

    /** The first blobbers, their peers, and those that only a roster names. */
    private static final int STEPS = 3;

    private Discovery() {}

    /** Every signature in the result has been checked, but the ledgers' keys may be anybody's. It has no versions. */
    public static List<AllocationEvidence> from(Collection<String> blobberUrls, String ownerId, NodeClients clients) {
        Set<String> asked = new HashSet<>();
        Set<AllocationEvidence> shown = new LinkedHashSet<>();
        List<String> next = List.copyOf(blobberUrls);
        for (int step = 0; step < STEPS; step++) {
            List<String> urls =
                    next.stream().filter(asked::add).limit(MOST_BLOBBERS).toList();
            Map<String, BlobberReplies.Rosters> replies = new ConcurrentSkipListMap<>();
            clients.parallel()
                    .drain(
                            urls,
                            AT_ONCE,
                            url -> ask(url, ownerId, clients).ifPresent(reply -> replies.put(url, reply)));
            replies.values().stream()
                    .flatMap(reply -> reply.allocations().stream())
                    .map(evidence -> evidence.withVersion(null))
                    .filter(evidence -> !shown.contains(evidence) && isSound(evidence, ownerId))
                    .forEach(shown::add);
            Stream<String> peers =
                    step == 0 ? replies.values().stream().flatMap(reply -> reply.peers().stream()) : Stream.empty();
            next = Stream.concat(
                            shown.stream()
                                    .flatMap(evidence -> evidence.roster().blobbers().stream())
                                    .map(PieceChallenge.Party::url),
                            peers)
                    .toList();
        }
        return List.copyOf(shown);
    }

    private static Optional<BlobberReplies.Rosters> ask(String url, String ownerId, NodeClients clients) {
        try {
            return Optional.of(
                    clients.rosters(Urls.parse("a blobber's address", url).toString(), ownerId));
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }

    private static boolean isSound(AllocationEvidence evidence, String ownerId) {
        try {
            return evidence.checked(evidence.allocationId())
                    .request()
                    .clientId()
                    .equals(ownerId);
        } catch (ShardproofException e) {
            return false;
        }
    }
}
