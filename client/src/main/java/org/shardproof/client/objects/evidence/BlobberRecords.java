package org.shardproof.client.objects.evidence;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.RecordSource;
import org.shardproof.client.objects.TreeChangedException;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The versions and records that an allocation's blobbers keep, for one operation. Safe for many threads. */
final class BlobberRecords implements RecordSource {
    /** For the blobbers that have not answered when enough others have. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private record View(Allocation allocation, Answers answers) {}

    private final KnownAllocation known;
    private final NodeClients clients;
    private final Consumer<String> onDoubt;
    private final Map<PieceChallenge.Party, AllocationVersion> unserved = new ConcurrentHashMap<>();
    private final Set<PieceChallenge.Party> failed = ConcurrentHashMap.newKeySet();
    private volatile View view;

    /** Asks the blobbers. {@code onDoubt} is told why a version may not be the latest, and throws unless that will do. */
    BlobberRecords(KnownAllocation known, NodeClients clients, Consumer<String> onDoubt) {
        this.known = known;
        this.clients = clients;
        this.onDoubt = onDoubt;
        this.view = poll(known.blobbers());
    }

    /** As of the last time that the blobbers were asked. */
    Allocation current() {
        return view.allocation();
    }

    @Override
    public Allocation latest() {
        view = poll(current().parties());
        return current();
    }

    @Override
    public <T> T directory(Allocation allocation, RemotePath path, Function<List<ObjectRecord>, T> verify) {
        Answers answers = view.answers();
        Set<PieceChallenge.Party> last = Set.copyOf(failed);
        List<PieceChallenge.Party> blobbers = answers.withRecords().stream()
                .sorted(Comparator.comparing(last::contains))
                .toList();
        int tooNew = 0;
        for (PieceChallenge.Party blobber : blobbers) {
            BlobberClient client = clients.blobber(known.id(), blobber);
            try {
                return verify.apply(VerifiedTree.fetch(allocation, path, after -> client.objects(path, after)));
            } catch (ShardproofException e) {
                failed.add(blobber);
                // One blobber's word that this client is too old is not enough.
                if (e.code() == ErrorCode.UNSUPPORTED_FORMAT
                        && ++tooNew > allocation.layout().toleratedLiars()) {
                    throw e;
                }
            }
        }
        // Either a commit has come between, and they will name another version, or they cannot back this one up.
        blobbers.stream()
                .filter(blobber -> answers.versionOf(blobber).equals(Optional.of(allocation.version())))
                .forEach(blobber -> unserved.put(blobber, allocation.version()));
        throw new TreeChangedException(path);
    }

    @Override
    public List<Replies.Placement> placement(RemotePath path) {
        return current().blobberDetails().stream()
                .map(slot -> new Replies.Placement(slot.slot(), slot.name(), slot.state()))
                .toList();
    }

    @Override
    public boolean hasLedger() {
        return false;
    }

    private View poll(List<PieceChallenge.Party> blobbers) {
        Answers answers = new Poll(known.id(), clients, blobbers, unserved, blobber -> {}).withoutLedger(GRACE);
        Allocation allocation = answers.allocation()
                .orElseThrow(() -> new ShardproofException(ErrorCode.TOO_FEW_BLOBBERS, answers.shortfall()));
        if (!answers.areSure()) {
            onDoubt.accept(answers.shortfall());
        } else if (known.seen().isAfter(allocation.version().position())) {
            onDoubt.accept(
                    "this client has seen a later version than any of its blobbers shows (if that was lost with the ledger, the next write goes on without it)");
        }
        return new View(allocation, answers);
    }
}
