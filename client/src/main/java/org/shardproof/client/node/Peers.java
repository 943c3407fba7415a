package org.shardproof.client.node;

import java.time.Clock;
import java.util.Optional;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Peer;
import org.shardproof.client.http.Request;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.availability.PieceRequest;
import org.shardproof.core.availability.Summons;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ChallengeTiming;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.proof.Challenge;

/** Makes the clients through which one wallet talks to the network. */
public record Peers(Peer.Caller caller, Parallel parallel, LedgerClient ledger) {

    public static Peers of(Peer.Caller caller, Parallel parallel, String ledgerUrl, PublicKey ledgerKey) {
        return new Peers(caller, parallel, new LedgerClient(ledgerUrl, ledgerKey, caller));
    }

    public Wallet wallet() {
        return caller.wallet();
    }

    public Clock clock() {
        return caller.clock();
    }

    public BlobberClient blobber(Allocation allocation, Allocation.Slot slot) {
        return new BlobberClient(new Peer(slot.name(), slot.blobberId(), slot.url(), caller), allocation.id());
    }

    /** A blobber's own record of a challenge. */
    public Optional<ChallengeTiming> timing(NodeInfo blobber, String challengeId) {
        return new Peer(blobber.name(), blobber.id(), blobber.url(), caller)
                        .call(
                                new Request("GET", "/v1/challenge/timings").query("challenge", challengeId),
                                BlobberReplies.Timings.class)
                        .timings()
                        .stream()
                        .findFirst();
    }

    public PieceClient pieces(Summons summons) {
        PieceChallenge.Party blobber = summons.challenge().blobber();
        return new PieceClient(
                new Peer(blobber.name(), blobber.id(), blobber.url(), caller), PieceRequest.of(summons, wallet()));
    }

    public ValidatorClient validator(Challenge.Validator validator) {
        return new ValidatorClient(new Peer(validator.url(), validator.id(), validator.url(), caller), wallet());
    }
}
