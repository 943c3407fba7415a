package org.shardproof.network.backup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.core.Limits;
import org.shardproof.network.fixture.Owner;
import org.shardproof.testing.Shell;

class PlainBackupTest extends BackupTest {
    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL, AllocationOption.PLAIN);
    }

    @Test
    void whatAPlainAllocationCannotStoreIsReportedAndTheRestComesBackPrivate() {
        sh("mkdir d; echo a > d/a; chmod 755 d/a; ln d/a twin; ln -s . loop; echo x > $'caf\\xe9'");

        JsonNode synced = sync().json();
        cli.run("get", "/b", out).succeeded();

        assertThat(texts(synced.get("skipped")))
                .containsExactly(
                        in + "/caf\uDCE9 (a plain allocation takes no name that is not UTF-8)",
                        in + "/loop (symbolic link)");
        assertThat(texts(synced.get("notes")))
                .hasSize(2)
                .anyMatch(note -> note.contains("no modes"))
                .anyMatch(note -> note.contains("no hard links"));
        assertThat(Shell.run(out, "stat -c '%n %a' . * d/*")).isEqualTo(". 700\nd 700\ntwin 600\nd/a 600\n");
    }

    @Test
    void aRemotePathThatIsNotUtf8IsRefused() {
        sh("echo a > a");
        cli.run("put", in.resolve("a"), "/caf?").succeeded();

        for (String command : List.of("stat", "rm", "mkdir", "where")) {
            cli.run(command, "/caf\uDCE9").assertOneLineFailure("/caf\\xe9", "not UTF-8");
        }
        cli.run("put", in.resolve("a"), "/caf\uDCE9").assertOneLineFailure("not UTF-8");
        cli.run("mv", "/caf?", "/caf\uDCE9").assertOneLineFailure("not UTF-8");
    }

    @Test
    void aFilePastTheLimitIsLeftOutWithoutBeingRead() throws IOException {
        try (RandomAccessFile sparse = new RandomAccessFile(in.resolve("huge").toFile(), "rw")) {
            sparse.setLength(2 * Limits.SHARD_BYTES + 1);
        }

        sh("echo a > small");

        assertThat(incomplete(sync(), in.resolve("huge")).at("/failed/0/reason").asText())
                .contains("2 TiB");
        assertThat(names("/b")).containsExactly("small");
        cli.run("put", in.resolve("huge"), "/huge").assertOneLineFailure("huge", "2 TiB");
    }

    @Test
    void aDirectoryPastTheLimitIsRefused() throws IOException {
        Path first = Files.createFile(in.resolve("first"));
        for (int i = 0; i < Limits.DIRECTORY_ENTRIES; i++) {
            Files.createLink(in.resolve("f" + i), first);
        }

        sync().assertOneLineFailure("more than 50000 entries");
    }
}
