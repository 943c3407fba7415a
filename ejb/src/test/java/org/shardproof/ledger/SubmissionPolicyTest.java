package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.contract.SubmissionPolicy;
import org.shardproof.ledger.contract.TransactionReceiver;

class SubmissionPolicyTest {
    private SteppedLedger net;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 1, 1000);
    }

    @AfterEach
    void close() {
        net.close();
    }

    private Transaction note(Wallet sender, long nonce, String text) {
        return new Transaction.Draft(Transaction.DATA, "", text, 0)
                .signedBy(sender, net.key.id(), nonce, net.clock.instant().getEpochSecond());
    }

    /** This ledger calls nobody: its transport fails the test. */
    @Test
    void aNodeCanNeitherRegisterAtNorMoveToAnAddressThatThePolicyForbids() {
        Wallet blobber = net.blobbers.get(0);
        for (String url : List.of("https://169.254.0.1/b", "https://2130706433/b", "http://plain.invalid/b")) {
            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.submit(net.operator, net.blobber("new", url)));
            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.submit(net.operator, net.validator("new", url)));
            assertRefused(ErrorCode.INVALID_PARAMETERS, () -> net.set(blobber, "{'url': '" + url + "'}"));
        }

        net.set(blobber, "{'url': 'https://moved.invalid/b'}");
        assertThat(net.ledger.nodes().nodes()).map(NodeInfo::url).contains("https://moved.invalid/b");
    }

    @Test
    void walletsTakeOnlySoManyThreadsAndNodesPassThem() {
        Transaction strangers = note(Wallet.generate(net.random), 1, "x");
        Transaction health = Transaction.call(
                net.blobbers.get(0),
                net.key.id(),
                net.ledger.chain().account(net.blobbers.get(0).id()).nextNonce(),
                net.clock.instant().getEpochSecond(),
                new Input.BlobberHealthCheck());
        try (Parallel parallel = new Parallel()) {
            // While this write lasts, whoever is let in has to wait.
            Future<Replies.Accepted> nodes = net.database.write(entities -> {
                CompletableFuture<?>[] crowd = IntStream.rangeClosed(0, TransactionReceiver.WALLETS_AT_ONCE)
                        .mapToObj(i -> parallel.start(() -> net.ledger.accept(strangers)))
                        .toArray(CompletableFuture<?>[]::new);
                assertRefused(ErrorCode.TOO_MANY_REQUESTS, () -> Parallel.await(CompletableFuture.anyOf(crowd)));
                return parallel.start(() -> net.ledger.accept(health));
            });

            assertThat(Parallel.await(nodes).hash()).isEqualTo(health.hash());
        }
    }

    @Test
    @Tag("soak")
    void transactionsThatWaitForANonceFillOnlyHalfOfTheQueue() {
        List<Wallet> wallets =
                IntStream.range(0, 20).mapToObj(i -> net.funded(1)).toList();
        String text = "x".repeat(256 << 10);
        List<Transaction> stuck = new ArrayList<>();

        assertRefused(ErrorCode.TOO_MANY_REQUESTS, () -> {
            for (Wallet wallet : wallets) {
                for (int nonce = 2; nonce <= 10; nonce++) {
                    Transaction next = note(wallet, nonce, text);
                    net.ledger.accept(next);
                    stuck.add(next);
                }
            }
        });

        assertThat(stuck).hasSize((int) (SubmissionPolicy.MAX_QUEUED_CHARS / 2 / text.length()) - 1);
        assertThat(net.ledger.accept(stuck.get(0)).hash())
                .isEqualTo(stuck.get(0).hash());
        net.call(net.operator, new Transaction.Draft(Transaction.DATA, "", text, 0));
    }

    @Test
    @Tag("soak")
    void aFullQueueStillTakesANodesHealthCheck() {
        List<Wallet> wallets = IntStream.range(0, SubmissionPolicy.MAX_QUEUED / 10)
                .mapToObj(i -> net.funded(1))
                .toList();
        wallets.forEach(wallet -> IntStream.rangeClosed(1, 10).forEach(n -> net.ledger.accept(note(wallet, n, "x"))));

        assertRefused(
                ErrorCode.TOO_MANY_REQUESTS, () -> net.submit(net.operator, new Input.Issue(net.operator.id(), 1)));
        Hash health = net.submit(net.blobbers.get(0), new Input.BlobberHealthCheck());
        net.rounds(6);

        assertThat(net.ledger.chain().confirmation(health).hash()).isEqualTo(health);
    }
}
