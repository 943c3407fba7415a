package org.shardproof.ledger;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.ValidationTicket;
import org.shardproof.core.proof.Verdict;
import org.shardproof.core.tree.RemotePath;

/** Makes every kind of transaction that has to do with one file or one share. */
final class PrivateHistory {
    static final String FOLDER = "/takeover";
    static final RemotePath SMALL = new RemotePath(FOLDER + "/offer.pdf");
    static final String LARGE = FOLDER + "/books.tar";
    static final long SMALL_SHARD = 987_654_321;
    static final long LARGE_SHARD = (3L << 30) + 123_456_789;
    static final String RECIPIENT = Hashes.sha3("recipient").hex();
    static final Hash TICKET = Hashes.sha3("ticket");

    private final SteppedLedger net;

    PrivateHistory(SteppedLedger net) {
        this.net = net;
    }

    /** What no stranger may find in any reply, if these are the allocations. */
    static List<String> secrets(List<AllocationId> allocationIds) {
        List<RemotePath> paths = List.of(new RemotePath(FOLDER), SMALL, new RemotePath(LARGE));
        return Stream.of(
                        paths.stream().map(RemotePath::name),
                        allocationIds.stream()
                                .flatMap(id -> paths.stream()
                                        .map(path -> path.lookupHash(id).hex())),
                        // The roots that ScriptedOwner gives a file, which on a plain allocation follow from its bytes.
                        Stream.of("f", "v", "i")
                                .flatMap(root -> paths.stream().map(path -> root + path))
                                .flatMap(text -> IntStream.range(0, 3)
                                        .mapToObj(
                                                slot -> Hashes.sha3(text + slot).hex())),
                        // The file-meta root of a tree that has only the folder.
                        Stream.of(Hashes.sha3("/" + Hashes.sha3(FOLDER)).hex()),
                        Stream.of(RECIPIENT, TICKET.hex(), "" + SMALL_SHARD, "" + 2 * SMALL_SHARD, "pieces 0 to"))
                .flatMap(secrets -> secrets)
                .toList();
    }

    /** Returns the owner of the files. */
    ScriptedOwner make() {
        keepOnlyAFolder();
        ScriptedOwner owner = withFolder();
        owner.commit(
                Stream.of(
                                ScriptedOwner.adding(SMALL.text(), 2 * SMALL_SHARD),
                                ScriptedOwner.adding(LARGE, 2 * LARGE_SHARD))
                        .flatMap(List::stream)
                        .toList(),
                0,
                1,
                2);
        Hash small = SMALL.lookupHash(owner.id);
        net.call(owner.wallet, new Input.AddShare(new Share(owner.id, TICKET, small, RECIPIENT, 0, 0, false, "")));
        net.call(owner.wallet, new Input.RevokeShare(owner.id, small, RECIPIENT));
        net.call(owner.wallet, new Input.ReportBadBlocks(owner.id, 1, small, 0, 1));

        net.submit(owner.wallet, challenging(owner, SMALL, Long.MAX_VALUE));
        challenge(owner, SMALL).attest(true);
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 1L));
        net.rounds(1);
        net.reopen(Map.of(Setting.AVAILABILITY_GAP_ROUNDS, 10_000L));
        challenge(owner, new RemotePath(LARGE)).attest(false);

        MissingShard gap = new MissingShard(small, Hashes.sha3("v" + SMALL + 0));
        net.call(owner.holder(0), new Input.RepairFailed(owner.slot(0).repair().id(), List.of(gap), false));
        net.call(owner.holder(1), new Input.GoOffline());
        owner.rebuild(owner.slot(0).repair(), gap);
        net.call(owner.holder(1), new Input.BlobberHealthCheck());
        failProof(owner);
        // It stays open.
        net.call(
                owner.wallet,
                Transaction.Draft.call(
                        new Input.ChallengeAvailability(owner.id, small, 2, null), AvailabilityRules.FEE));
        return owner;
    }

    /** Through a rollback and a repair. */
    private void keepOnlyAFolder() {
        ScriptedOwner owner = withFolder();
        net.call(owner.wallet, owner.prepare(ScriptedOwner.adding("/other", 10), 0, 1, 2));
        Allocation now = owner.allocation();
        net.call(
                owner.wallet,
                new Input.RollbackObjects(
                        now.version().restoring(now.previousVersion(), owner.wallet),
                        now.blobbers().stream().map(ProviderInfo::id).toList()));
        net.call(owner.holder(2), new Input.ReportLoss(owner.id));
        owner.rebuild(owner.slot(2).repair());
    }

    private ScriptedOwner withFolder() {
        ScriptedOwner owner = new ScriptedOwner(net, 1L << 40);
        owner.commit(List.of(new ObjectChange.Mkdir(new RemotePath(FOLDER), "")), 0, 1, 2);
        return owner;
    }

    private void failProof(ScriptedOwner owner) {
        net.reopen(Map.of(Setting.CHALLENGE_GAP_ROUNDS, 1L));
        Challenge challenge = net.nextChallenge(owner.holder(1));
        Verdict flaw = new Verdict(Verdict.Code.CHALLENGE_VALIDATION_FAILED, SMALL + " does not match its hash");
        List<ValidationTicket> tickets = challenge.validatorIds().stream()
                .map(id -> ValidationTicket.issue(challenge, flaw, 1, net.wallet(id)))
                .toList();
        net.submit(owner.holder(1), new Input.ShowTickets(challenge.id(), tickets));
        net.respond(challenge, tickets);
        net.submit(owner.holder(1), new Input.ChallengeResponse(challenge.id(), tickets, false));
        net.rounds(1);
    }

    private ScriptedCommittee challenge(ScriptedOwner owner, RemotePath path) {
        return new ScriptedCommittee(
                net, Json.parse(net.call(owner.wallet, challenging(owner, path, 0)), PieceChallenge.class));
    }

    private static Transaction.Draft challenging(ScriptedOwner owner, RemotePath path, long piece) {
        return Transaction.Draft.call(
                new Input.ChallengeAvailability(owner.id, path.lookupHash(owner.id), 0, piece), AvailabilityRules.FEE);
    }
}
