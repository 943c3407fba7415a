package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.round.Confirmation;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.tree.RemotePath;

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

        Hash previous = Hash.NONE;
        for (PublicLog.LoggedRound round : net.ledger.chain().log().rounds(1).rounds()) {
            assertThat(round.transactions()).isNotEmpty();
            assertThat(round.header().previousBlockHash()).isEqualTo(previous);
            assertThat(net.key.publicKey().signed(round.header())).isTrue();
            for (Receipt receipt : round.transactions()) {
                Hash hash = receipt.transaction().hash();
                Confirmation confirmation =
                        Json.parse(Json.text(net.ledger.chain().confirmation(hash)), Confirmation.class);
                assertThat(confirmation.blockHash()).isEqualTo(round.hash());
                assertThat(confirmation.proves(hash, net.key.publicKey())).isTrue();
                assertThat(confirmation.proves(Hashes.sha3(hash.hex()), net.key.publicKey()))
                        .isFalse();
                assertThat(confirmation.proves(hash, blobber.publicKey())).isFalse();
            }
            previous = round.hash();
        }
        assertThat(previous)
                .isEqualTo(net.ledger
                        .chain()
                        .progress(Hash.NONE)
                        .latestFinalizedBlock()
                        .hash());
    }

    @Test
    void theLogAndConfirmationsNameNoFile() {
        ScriptedOwner owner = new ScriptedOwner(net);
        owner.store("/secret", 0, 1, 2);
        Input.CommitObjects good = owner.prepare(ScriptedOwner.adding("/other", 1), 0, 1, 2);
        Hash refused = net.submit(
                owner.wallet,
                new Input.CommitObjects(
                        good.version(),
                        List.of(new ObjectChange.Mkdir(new RemotePath("/secret/below"), "")),
                        Map.of(),
                        List.of()));
        net.rounds(1);

        assertThat(net.ledger.chain().confirmation(refused).transactionStatus()).isEqualTo(Confirmation.FAILED);
        assertThat(Json.text(net.ledger.chain().confirmation(refused))
                        + Json.text(net.ledger.chain().log().rounds(1)))
                .contains("commit_connection")
                .doesNotContain("secret");
    }

    @Test
    void transfersAndDataNeedAWalletThatHasHadCredits() {
        Wallet payer = net.funded(100);
        Wallet payee = Wallet.generate(net.random);
        Transaction.Draft data = new Transaction.Draft(Transaction.DATA, "", "a note", 0);
        assertRefused(ErrorCode.INSUFFICIENT_BALANCE, () -> net.submit(payee, data));

        net.call(payer, Transaction.Draft.transfer(payee.id(), 60));
        net.call(payee, data);

        assertRefused(
                ErrorCode.INSUFFICIENT_BALANCE, () -> net.call(payer, Transaction.Draft.transfer(payee.id(), 41)));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS, () -> net.submit(payer, Transaction.Draft.transfer(payee.id(), -1)));
        // The type is outside the signature, so it must not decide whether the value moves.
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> net.submit(payer, new Transaction.Draft(Transaction.DATA, payee.id(), "", 1)));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                () -> net.call(payer, Transaction.Draft.call(new Input.ReadPoolUnlock(), 1)));
        assertRefused(ErrorCode.INVALID_OPERATION, () -> net.call(payer, new Input.Issue(payer.id(), 1)));
        assertThat(List.of(net.balance(payer), net.balance(payee))).containsExactly(40L, 60L);
    }

    @Test
    void aNonceIsUsedOnceAndInOrder() {
        Hash third = net.ledger.accept(net.signed(blobber, 3, HEALTH)).hash();
        net.rounds(1);
        assertRefused(ErrorCode.PENDING, () -> net.ledger.chain().confirmation(third));
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 3, new Input.GoOffline())));
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 1, HEALTH)));
        assertRefused(ErrorCode.INVALID_NONCE, () -> net.ledger.accept(net.signed(blobber, 12, HEALTH)));

        Transaction second =
                net.signed(blobber, net.ledger.chain().account(blobber.id()).nextNonce(), HEALTH);
        net.ledger.accept(second);
        net.rounds(2);
        net.ledger.accept(second);
        net.rounds(1);

        assertThat(net.ledger.chain().confirmation(third).transactionStatus()).isEqualTo(Confirmation.SUCCESS);
        assertThat(net.ledger.chain().account(blobber.id()).nonce()).isEqualTo(3);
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
    void aTransactionForAnotherLedgerCannotBeRelabelledForThisOne() {
        Wallet payer = net.funded(100);
        String other = Hashes.sha3("another ledger").hex();
        long now = net.clock.instant().getEpochSecond();

        for (Transaction.Draft draft : List.of(
                Transaction.Draft.transfer(blobber.id(), 60), Transaction.Draft.call(new Input.ReadPoolLock(""), 60))) {
            Transaction foreign = draft.signedBy(payer, other, 1, now);
            for (String label : List.of("", net.key.id())) {
                Transaction relabelled = Json.parse(
                        Json.text(foreign).replace("\"chain_id\":\"" + other, "\"chain_id\":\"" + label),
                        Transaction.class);
                Transaction stripped =
                        relabelled.withData(draft.signedBy(payer, label, 1, now).transactionData());

                assertThat(relabelled.isAuthentic())
                        .as("it still serves as evidence")
                        .isTrue();
                assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.ledger.accept(relabelled));
                assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.ledger.accept(stripped));
            }
        }
        // As a Züs client sends it.
        net.ledger.accept(Transaction.Draft.transfer(blobber.id(), 1).signedBy(payer, "", 1, now));
        net.rounds(1);

        assertThat(net.balance(payer)).isEqualTo(99);
    }

    @Test
    void aFailedTransactionUsesItsNonceAndHarmsNoOther() {
        Wallet newcomer = Wallet.generate(net.random);
        net.call(net.operator, new Input.AdmitNode(new NodeId(newcomer.id()), Role.BLOBBER));
        Hash taken = net.submit(newcomer, net.blobber("blobber-1", "http://127.0.0.1/new"));
        Hash badUrl = net.submit(newcomer, net.blobber("new", "file:///etc"));
        Hash good = net.submit(newcomer, net.blobber("new", "http://127.0.0.1/new"));
        net.rounds(1);

        assertThat(net.ledger.chain().confirmation(taken).txn().transactionOutput())
                .contains("registered already");
        assertThat(net.ledger.chain().confirmation(badUrl).transactionStatus()).isEqualTo(Confirmation.FAILED);
        assertThat(net.ledger.chain().confirmation(good).transactionStatus()).isEqualTo(Confirmation.SUCCESS);
        assertThat(net.ledger.status("").blobbers())
                .extracting(NodeInfo::name)
                .containsExactly("new", "blobber-1", "blobber-2", "blobber-3");
    }

    @Test
    void anAcceptedTransactionOutlivesARestart() {
        Hash hash = net.submit(blobber, new Input.GoOffline());
        net.reopen();
        net.rounds(1);

        assertThat(net.ledger.chain().confirmation(hash).header().round()).isEqualTo(4);
        assertThat(net.ledger.status("").blobbers().get(0).state()).isEqualTo(NodeInfo.State.OFFLINE);
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> new ScriptedOwner(net));
        net.call(blobber, HEALTH);
        assertThat(new ScriptedOwner(net).allocation().blobberDetails()).hasSize(3);
    }
}
