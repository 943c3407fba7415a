package org.shardproof.network.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.condition.OS;
import org.shardproof.core.io.Json;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.Shell;

/** A local directory {@code in}, which tests fill with the shell, and a command line that backs it up to {@code /b}. */
abstract class BackupFixture extends StorageFixture {
    TestCli cli;
    Path in;
    Path out;

    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @BeforeEach
    void prepare() throws IOException {
        assumeTrue(OS.LINUX.isCurrentOs());
        cli = newCli();
        in = Files.createDirectory(directory.resolve("in"));
        out = directory.resolve("out");
    }

    String sh(String script) {
        return Shell.run(in, script);
    }

    /** Waits in real time, since a file that has only just changed is not remembered as read. */
    static void settle() {
        LockSupport.parkNanos(150_000_000);
    }

    CommandResult sync(Object... options) {
        return cli.run(Stream.concat(Stream.of("sync", in, "/b", "--json"), Stream.of(options))
                .toArray());
    }

    /** The result of a command that must end with status 3, having left out exactly those paths. */
    static JsonNode incomplete(CommandResult result, Object... paths) {
        assertThat(result.status()).as(result.err()).isEqualTo(3);
        JsonNode json = Json.parse(result.out(), JsonNode.class);
        assertThat(json.get("failed").findValuesAsText("path"))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(paths).map(String::valueOf).toList());
        assertThat(result.err())
                .contains(
                        Stream.of(paths).map(path -> "Left out " + path + ": ").toList());
        return json;
    }

    static List<String> texts(JsonNode list) {
        return list.valueStream().map(JsonNode::asText).toList();
    }

    String text(String remote) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        storage.read(remote, 0, Long.MAX_VALUE, bytes);
        return bytes.toString(UTF_8);
    }
}
