package org.shardproof.network.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.core.io.Json;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.Shell;

/** The commands {@code verify} and {@code checksums}. */
class CommandsTest extends VerifyFixture {
    @Test
    void aLinkIsNotCountedAsAFile() throws IOException {
        Path file = stored("a", 10);
        Files.createSymbolicLink(file.resolveSibling("link"), Path.of("a"));
        storage.put(file.getParent(), "/", Progress.NONE);
        owner.awaitConfirmed();
        TestCli cli = newCli();

        assertThat(cli.run("verify").succeeded().out()).startsWith("Sampled 1 file ");
        assertThat(cli.run("verify", "--read", "99%").succeeded().out()).doesNotContain("2 files");
    }

    @Test
    void verifySaysWhatItDidAndFailsOnDamage() throws IOException {
        stored("a", 100_000);
        stored("b", 10);
        owner.awaitConfirmed();
        TestCli cli = newCli();

        assertThat(cli.run("verify").succeeded().out())
                .startsWith("Sampled 2 files")
                .contains("No damage was found.", "usually misses");
        assertThat(cli.run("verify", "--read", "/a").succeeded().out())
                .startsWith("Read 1 file in full")
                .doesNotContain("ample");
        assertThat(cli.run("verify", "--read", "1%", "--json")
                        .succeeded()
                        .json()
                        .get("objects")
                        .asInt())
                .isEqualTo(1);
        assertThat(cli.run("verify", "/", "--at", 1, "--read=100%").succeeded().out())
                .startsWith("Read 1 file");
        assertThat(Stream.of("10", "0%", "101%", "-5%").map(typed -> cli.run("verify", "--read", typed)))
                .allMatch(result -> result.status() == 2 && result.err().contains("such as 10%"));
        cli.run("verify", "/c").assertOneLineFailure("no such file");

        owner.corruptShard(owner.objectOf("/a"), 2);
        CommandResult failed = cli.run("verify", "--json");

        assertThat(failed.status()).isEqualTo(1);
        JsonNode json = Json.parse(failed.out(), JsonNode.class);
        assertThat(Stream.of("/kind", "/files", "/damaged/0/path", "/damaged/0/blobber", "/damaged/0/slot")
                        .map(field -> json.at(field).asText()))
                .containsExactly("sampled", "2", "/a", owner.slot(2).name(), "2");
        assertThat(json.get("transferred").asLong()).isPositive();
    }

    @Test
    void verifySaysWhetherWhatIsDamagedCanBeRebuilt() throws IOException {
        usePlain();
        stored("a", 1000);
        owner.awaitConfirmed();
        owner.holder(2).worker("repairs").pause();
        owner.corruptShard("/a", 2);
        TestCli cli = newCli();
        String away = owner.holder(1).name();

        assertThat(cli.run("verify").out()).contains("Enough other shards", "repair --wait");
        owner.holder(1).stop();
        assertThat(cli.run("verify").out())
                .contains("Not checked: 1 shard of slot 1 on " + away, "files may be lost")
                .doesNotContain("Enough");
    }

    @Test
    void checksumsAreWhatSha256sumAndBagItRead() throws IOException {
        Path tree = Files.createDirectories(directory.resolve("tree/sub")).getParent();
        List<String> names = List.of(" lead", "*star", "-", "100%0A", "back\\slash", "end\r", "new\nline", "sub/plain");
        for (String name : names) {
            Files.writeString(tree.resolve(name), name);
        }
        Files.createSymbolicLink(tree.resolve("link"), Path.of("nowhere"));
        storage.put(tree, "/top", Progress.NONE);
        TestCli cli = newCli();

        Files.writeString(
                directory.resolve("sums"),
                cli.run("checksums", "/top").succeeded().out());

        assertThat(Shell.run(tree, "sha256sum --strict -c ../sums </dev/null | grep -c OK$")
                        .strip())
                .isEqualTo("8");
        assertThat(cli.run("checksums", "/top", "--bagit").out().lines().map(line -> line.substring(64)))
                .containsExactly(
                        "  data/ lead",
                        "  data/*star",
                        "  data/-",
                        "  data/100%250A",
                        "  data/back\\slash",
                        "  data/end%0D",
                        "  data/new%0Aline",
                        "  data/sub/plain");
        assertThat(cli.run("checksums", "/top/sub/plain").out())
                .isEqualTo(Shell.run(tree.resolve("sub"), "sha256sum plain").strip() + "\n");
    }
}
