package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.node.Refusals;

class ReadersTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private Input.ReadRedeem reading(long counter, Wallet reader) {
        return new Input.ReadRedeem(ReadMarker.buying(
                owner.id, new NodeId(owner.holder(0).id()), owner.wallet.id(), 0, counter, 1, reader));
    }

    @Test
    void aReadCounterNeverFallsAndOnlyItsBlobberRedeemsIt() {
        Wallet reader = Wallet.generate(Scheme.BLS0CHAIN, net.random);

        net.call(owner.holder(0), reading(5, reader));
        net.call(owner.holder(0), reading(5, reader));
        net.call(owner.holder(0), reading(9, reader));

        Refusals.assertRefused(ErrorCode.STALE_READ_MARKER, () -> net.call(owner.holder(0), reading(8, reader)));
        Refusals.assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.call(owner.holder(1), reading(10, reader)));
        net.reopen();
        assertThat(net.ledger.latestReadMarker(
                        owner.id, new NodeId(owner.holder(0).id()), reader.id()))
                .map(ReadMarker::counter)
                .contains(9L);
    }

    @Test
    void onlyTheOwnerSharesAndRevokes() {
        Share share = new Share(owner.id, Hashes.sha3("ticket"), Hashes.sha3("path"), "", 0, 0, false, "");
        Input.RevokeShare revocation = new Input.RevokeShare(owner.id, share.pathHash(), "");

        Refusals.assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(0), new Input.AddShare(share)));
        net.call(owner.wallet, new Input.AddShare(share));
        Refusals.assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(owner.holder(0), revocation));
        assertThat(net.ledger.shares(owner.id).shares())
                .extracting(Replies.SharedPath::share)
                .containsExactly(share);
        net.call(owner.wallet, revocation);

        assertThat(net.ledger.share(owner.id, share.ticketHash(), false).revoked())
                .isTrue();
        assertThat(net.ledger.shares(owner.id).shares()).isEmpty();
        Refusals.assertRefused(ErrorCode.NOT_FOUND, () -> net.call(owner.wallet, revocation));
    }
}
