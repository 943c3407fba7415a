package org.shardproof.cli.command.health;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.CommandRun;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;

class DoctorTest {
    @TempDir
    Path directory;

    @Test
    void namesAKeyThatOthersCanReadAndABusyPort() throws IOException {
        Path wallet = directory.resolve("home/wallet.json");
        run("wallet", "create", wallet.toString());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(wallet)))
                .isEqualTo("rw-------");
        Files.setPosixFilePermissions(wallet, PosixFilePermissions.fromString("rw-r--r--"));

        DurableFiles.create(wallet.resolveSibling("console.password"), "short".getBytes(StandardCharsets.UTF_8));

        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Files.writeString(
                    wallet.resolveSibling("network.json"),
                    "{\"format\":1,\"port\":" + busy.getLocalPort() + ",\"blobbers\":2,\"validators\":1}");
            CommandRun run = run("doctor");

            assertThat(run.status()).isEqualTo(1);
            assertThat(run.out())
                    .contains(
                            "chmod 600 " + wallet,
                            "at least 12 characters",
                            "port " + busy.getLocalPort() + " is in use",
                            "free in",
                            "shardproof up");
        }
    }

    @Test
    void clockSkewIsAWarningBeforeNodesRefuseIt() {
        assertThat(Stream.of(29L, -30L, 300L).map(Doctor::ofSkew))
                .containsExactly(Doctor.Verdict.OK, Doctor.Verdict.WARNING, Doctor.Verdict.FAILED);
    }

    @Test
    void tellsTheAgeOfTheLastGoodBackupAndWhereItIs() {
        BackupStatus made = BackupStatus.NONE.afterBackup(new BackupId(0, 9));

        assertThat(Doctor.of(made.afterCopying(List.of("a-blobber-1"), false), 3 * 3_600_000L))
                .isEqualTo(new Doctor.Finding(
                        "backup",
                        Doctor.Verdict.OK,
                        "the ledger's last good one is 3 hours old, with copies on a-blobber-1"));
        assertThat(Doctor.of(made.afterFailure(), 60_000))
                .isEqualTo(new Doctor.Finding(
                        "backup",
                        Doctor.Verdict.WARNING,
                        "the ledger's last good one is 1 minute old, and only on its own server"));
    }

    private CommandRun run(Object... arguments) {
        return CommandRun.of(Map.of("SHARDPROOF_HOME", directory.resolve("home").toString()), arguments);
    }
}
