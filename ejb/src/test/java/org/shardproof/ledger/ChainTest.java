package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Hashes;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Confirmation;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.NodeInfo;
import org.shardproof.core.ledger.Replies;
import org.shardproof.core.ledger.RoundHeader;
import org.shardproof.core.ledger.Transaction;

class ChainTest {
    private static final Input HEALTH = new Input.BlobberHealthCheck();

    private SteppedLedger net;
    private Wallet blobber;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 3, 1);
        blobber = net.blobbers.get(0);
    }

    @AfterEach
    void close() {
        net.close();
    }

    @Test
    void roundsAreSignedAndChainedOverTheirTransactions() {
        new ScriptedOwner(net).store("/a", 0, 1, 2);
        net.rounds(2);

        String previous = "";
        for (long number = 1; number <= net.ledger.account("").round(); number++) {
            Replies.Round round = net.ledger.round(number);
            List<String> outputs = round.transactions().stream()
                    .map(hash -> Hashes.sha3(net.ledger.confirmation(hash).transactionOutput()))
                    .toList();
            assertThat(round.transactions()).isNotEmpty();
            assertThat(round.header().previousBlockHash()).isEqualTo(previous);
            assertThat(round.header().merkleTreeRoot()).isEqualTo(RoundHeader.merkleRoot(round.transactions()));
            assertThat(round.header().receiptMerkleTreeRoot()).isEqualTo(RoundHeader.merkleRoot(outputs));
            assertThat(net.key.publicKey().signed(round.header())).isTrue();
            previous = round.hash();
        }
        assertThat(previous).isEqualTo(net.ledger.round(6).hash());
    }

    @Test
    void aNonceIsUsedOnceAndInOrder() {
        String third = net.ledger.accept(net.signed(blobber, 3, HEALTH)).hash();
        net.rounds(1);
        assertThat(net.ledger.confirmation(third).isPending()).isTrue();
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 3, new Input.GoOffline())));
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 1, HEALTH)));
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 12, HEALTH)));

        Transaction second =
                net.signed(blobber, net.ledger.account(blobber.id()).nextNonce(), HEALTH);
        net.ledger.accept(second);
        net.rounds(2);
        net.ledger.accept(second);
        net.rounds(1);

        assertThat(net.ledger.confirmation(third).transactionStatus()).isEqualTo(Confirmation.SUCCESS);
        assertThat(net.ledger.account(blobber.id()).nonce()).isEqualTo(3);
    }

    @Test
    void refusesForgedStaleAndForeignTransactions() {
        String genuine = Json.text(net.signed(blobber, 2, HEALTH));
        Transaction altered = Json.parse(genuine.replace("blobber_health_check", "go_offline"), Transaction.class);
        long now = net.clock.instant().getEpochSecond();

        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.ledger.accept(altered));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> net.ledger.accept(Transaction.call(blobber, net.key.id(), 2, now - 601, HEALTH)));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> net.ledger.accept(Transaction.call(blobber, blobber.id(), 2, now, HEALTH)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(blobber, new Input.GenerateChallenge(2, 1)));
    }

    @Test
    void aFailedTransactionUsesItsNonceAndHarmsNoOther() {
        Wallet newcomer = Wallet.generate(net.random);
        String taken = net.submit(newcomer, new Input.AddBlobber("blobber-1", "http://127.0.0.1/new", null));
        String badUrl = net.submit(newcomer, new Input.AddBlobber("new", "file:///etc", null));
        String good = net.submit(newcomer, new Input.AddBlobber("new", "http://127.0.0.1/new", null));
        net.rounds(1);

        assertThat(net.ledger.confirmation(taken).transactionOutput()).contains("registered already");
        assertThat(net.ledger.confirmation(badUrl).transactionStatus()).isEqualTo(Confirmation.FAILED);
        assertThat(net.ledger.confirmation(good).transactionStatus()).isEqualTo(Confirmation.SUCCESS);
        assertThat(net.ledger.status("").blobbers())
                .extracting(NodeInfo::name)
                .containsExactly("new", "blobber-1", "blobber-2", "blobber-3");
    }

    @Test
    void anAcceptedTransactionOutlivesARestart() {
        String hash = net.submit(blobber, new Input.GoOffline());
        net.reopen();
        net.rounds(1);

        assertThat(net.ledger.confirmation(hash).round()).isEqualTo(2);
        assertThat(net.ledger.status("").blobbers().get(0).state()).isEqualTo(NodeInfo.State.OFFLINE);
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> new ScriptedOwner(net));
        net.call(blobber, HEALTH);
        assertThat(new ScriptedOwner(net).allocation().blobberDetails()).hasSize(3);
    }
}
