package org.shardproof.ledger;

import static org.shardproof.core.books.Coins.CREDIT;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.Coins;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.RemotePath;

/** Three blobbers and no spare, so a slot that is found unavailable stays where it is until a test rebuilds it. */
abstract class AvailabilityFixture {
    static final long COOLING = 8;
    private static final int KEPT_ALIVE = 6;

    @TempDir
    Path directory;

    SteppedLedger net;
    ScriptedOwner owner;
    Wallet challenger;

    @BeforeEach
    void open() {
        net = new SteppedLedger(directory, 3, 10_000);
        net.reopen(Map.of(
                Setting.AVAILABILITY_COOLING_ROUNDS, COOLING, Setting.AVAILABILITY_DEADLINE_ROUNDS, (long) KEPT_ALIVE));
        owner = new ScriptedOwner(net, 1L << 40);
        owner.store("/a", 0, 1, 2);
        challenger = net.funded(10 * CREDIT);
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** From the owner if it names a file or a piece, and otherwise from a stranger. */
    PieceChallenge ask(String path, Integer slot, Long piece, long fee) {
        Input request = new Input.ChallengeAvailability(
                owner.id, path.isEmpty() ? Hash.NONE : new RemotePath(path).lookupHash(owner.id), slot, piece);
        Wallet sender = path.isEmpty() && piece == null ? challenger : owner.wallet;
        return Json.parse(net.call(sender, Transaction.Draft.call(request, fee)), PieceChallenge.class);
    }

    ScriptedCommittee challenge(String path, int slot) {
        return new ScriptedCommittee(net, ask(path, slot, null, AvailabilityRules.FEE));
    }

    PieceChallenge latest() {
        return net.ledger.availabilities(Listing.latest(1)).challenges().get(0).challenge();
    }

    static List<String> paid(AvailabilityVerdict verdict, AvailabilityVerdict.Service service) {
        return verdict.rewards().stream()
                .filter(reward -> reward.service() == service)
                .map(reward -> Coins.text(reward.amount()))
                .toList();
    }
}
