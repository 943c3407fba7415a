package org.shardproof.client.objects.write;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;

/**
 * Commits what a session has staged: first on the blobbers, each of which can still undo it, then on the ledger. The
 * ledger's record is what makes it count, and a commit that never got there is rolled back by the next writer.
 *
 * <p>This class has the order of the steps. {@link WriteLock} locks, {@link CommitPlan} works out the new tree,
 * {@link CommitSigner} signs it, {@link CommitRecovery} deals with a failure, and {@link Publication} ends it.
 */
final class Commit {
    private final UploadSession session;
    private final NodeClients clients;
    private final CommitRecovery recovery;

    Commit(UploadSession session, NodeClients clients) {
        this.session = session;
        this.clients = clients;
        this.recovery = new CommitRecovery(session, clients);
    }

    /** {@code base} is the allocation as {@link UploadSession#lockAndRecover} returned it. */
    WriteResult run(
            Allocation base, Supplier<VerifiedTree> treeOfBase, Function<VerifiedTree, List<ObjectChange>> staging) {
        WriteResult result = make(base, treeOfBase, staging);
        if (result.commits() == 0) {
            Publication.ofCurrent(base, clients);
        }
        return result;
    }

    private WriteResult make(
            Allocation base, Supplier<VerifiedTree> treeOfBase, Function<VerifiedTree, List<ObjectChange>> staging) {
        CommitPlan plan;
        CommitSigner signer;
        WriteResult result = WriteResult.NOTHING;
        try {
            VerifiedTree tree = treeOfBase.get();
            List<ObjectChange> staged = staging.apply(tree);
            if (staged.isEmpty()) {
                return WriteResult.NOTHING;
            }
            plan = planWithinProtection(staged, tree);
            session.confirmLock();
            signer = new CommitSigner(
                    plan, latestMarkers(base), clients.wallet(), clients.clock().instant());
            if (!plan.changesContent()) {
                result = commitWithoutMarkers(plan, signer);
            }
        } catch (ShardproofException e) {
            throw recovery.failureBeforeMarkers(e, base);
        }
        if (plan.changesContent()) {
            try {
                result = commitWithMarkers(plan, signer);
            } catch (ShardproofException e) {
                result = recovery.resultAfterMarkers(e, base, signer.version());
            }
        }
        if (result.commits() > 0) {
            plan.remember().run();
            new Publication(signer.version(), clients).run(session, base.writeQuorum());
        }
        return result;
    }

    /** A notice goes in the commit that acts on it. */
    private CommitPlan planWithinProtection(List<ObjectChange> staged, VerifiedTree tree) {
        CommitPlan plan = CommitPlan.of(staged, tree);
        List<ObjectChange> used = ProtectionEdits.removalOfUsedNotices(plan, tree, clients);
        clients.parallel().drain(used, ProtectionEdits.AT_ONCE, session::stage);
        return used.isEmpty()
                ? plan
                : CommitPlan.of(Stream.concat(staged.stream(), used.stream()).toList(), tree);
    }

    /** A blobber that is not at the allocation's version drops out. */
    private Map<Participant, Optional<WriteMarker>> latestMarkers(Allocation base) {
        return session.each(participant -> {
            Optional<WriteMarker> latest = session.markerBefore(participant, base);
            ShardproofException.require(
                    participant.holdsSlotOf(base) && participant.isAt(base.version(), latest),
                    ErrorCode.CONFLICT,
                    participant.name() + ": not at the allocation's latest version");
            return latest;
        });
    }

    private WriteResult commitWithMarkers(CommitPlan plan, CommitSigner signer) {
        session.discardOnClose();
        List<NodeId> acknowledged = List.copyOf(session.each(participant -> {
                    session.commitOn(participant, signer.markerFor(participant), plan.fileIds());
                    return participant.id();
                })
                .values());
        return record(new Input.CommitObjects(signer.version(), plan.changes(), plan.fileIds(), acknowledged));
    }

    /** No root changes, so there is no marker. The shards are stored all the same, because the old copies may be lost. */
    private WriteResult commitWithoutMarkers(CommitPlan plan, CommitSigner signer) {
        session.discardOnClose();
        session.each(participant -> {
            participant.client().refresh(session.id());
            return participant;
        });
        return plan.changesRecords()
                ? record(new Input.CommitObjects(signer.version(), plan.changes(), Map.of(), List.of()))
                : new WriteResult(0, session.problems());
    }

    private WriteResult record(Input.CommitObjects commit) {
        clients.ledger().execute(commit);
        return new WriteResult(1, session.problems());
    }
}
