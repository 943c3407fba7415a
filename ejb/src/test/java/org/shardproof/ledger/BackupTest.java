package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.ledger.invitation.Invitation;
import org.shardproof.host.backup.LedgerOpener;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.NodeContext;
import org.shardproof.node.Refusals;
import org.shardproof.node.database.DumpLoader;

class BackupTest {
    @Test
    void aCopyMadeWhileRoundsRunOpensAndReplays(@TempDir Path directory) throws IOException {
        try (SteppedLedger net = new SteppedLedger(directory.resolve("live"), 4, 1)) {
            ScriptedOwner owner = new ScriptedOwner(net);
            owner.store("/a", 0, 1, 2);
            AtomicBoolean copied = new AtomicBoolean();
            CompletableFuture<Void> rounds = CompletableFuture.runAsync(() -> {
                while (!copied.get()) {
                    net.rounds(1);
                }
            });

            long round = net.height();
            Path dump = directory.resolve("dump");
            try (OutputStream out = Files.newOutputStream(dump)) {
                net.database.dumpTo(out);
            } finally {
                copied.set(true);
            }
            rounds.join();

            Path restored = directory.resolve("restored");
            DumpLoader.intoFile(dump, restored.resolve("db"));
            NodeContext live = net.ledger.context();
            try (Ledger ledger = new Ledger(
                    new NodeContext("ledger", "", restored, live.settings(), live.random(), live.clients()),
                    new Governance(net.operator.id(), Map.of()))) {
                ledger.makeRound();
                assertThat(LedgerAudit.run(ledger.chain().log(), net.key.publicKey(), null)
                                .lastRound())
                        .isGreaterThan(round);
                assertThat(ledger.allocation(owner.id).version())
                        .isEqualTo(owner.allocation().version());
            }
        }
    }

    @Test
    void aTokenThatWasUsedAfterTheBackupDoesNotWorkAgain(@TempDir Path directory) throws IOException {
        try (SteppedLedger net = new SteppedLedger(directory.resolve("live"), 4, 1)) {
            Invitation.Terms room = new Invitation.Terms(1 << 20, 1, "", 0, 0, "");
            net.ledger.invitations().update(service -> service.create(Invitation.idOf("secret"), room, 3600));
            LedgerFolder restored = new LedgerFolder(Files.createDirectory(directory.resolve("restored")));
            try (OutputStream out = Files.newOutputStream(restored.dump())) {
                net.database.dumpTo(out);
            }
            net.ledger.invitations().update(service -> service.fund("secret", net.key.id(), net.operator));

            NodeContext live = net.ledger.context();
            HostConfig config = new HostConfig(
                    directory, "", "", "", List.of(), net.key.publicKey(), Map.of(), live.settings(), null, null, "");
            try (Ledger ledger = new LedgerOpener(
                            config,
                            new NodeContext(
                                    "ledger", "", restored.path(), live.settings(), live.random(), live.clients()),
                            new Governance(net.operator.id(), Map.of()))
                    .open()) {
                Refusals.assertRefused(
                        ErrorCode.INVALID_OPERATION,
                        () -> ledger.invitations()
                                .update(service -> service.fund("secret", net.operator.id(), net.operator)));
            }
        }
    }
}
