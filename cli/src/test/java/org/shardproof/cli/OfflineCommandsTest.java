package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.command.audit.VerifyProofCommand;
import org.shardproof.core.io.Json;

class OfflineCommandsTest {
    @TempDir
    private Path directory;

    private static CommandRun run(Object... arguments) {
        return CommandRun.of(Map.of(), arguments);
    }

    @Test
    void decodesWithinParityAndNamesTheSlotsBeyondIt() throws IOException {
        Path file = Files.writeString(directory.resolve("file"), "hello");
        Path shards = directory.resolve("shards");
        JsonNode printed = Json.parse(
                run("encode", file, "--data", 4, "--parity", 2, "--out", shards).out(), JsonNode.class);
        assertThat(printed.fieldNames()).toIterable().containsExactly("integrity_root", "shards");
        assertThat(printed.get("shards").get(5).fieldNames())
                .toIterable()
                .containsExactly("length", "fixed_merkle_root", "validation_root", "integrity_root");

        Files.delete(shards.resolve("0.shard"));
        Files.writeString(shards.resolve("2.shard"), "xx");
        assertThat(run("decode", shards, "--out", directory.resolve("back")).status())
                .isZero();
        assertThat(directory.resolve("back")).hasContent("hello");

        Files.delete(shards.resolve("5.shard"));
        CommandRun failed = run("decode", shards, "--out", directory.resolve("never"));
        assertThat(failed.status()).isEqualTo(1);
        assertThat(failed.err().replace(directory.toString(), ""))
                .hasLineCount(1)
                .contains("0", "2", "5");
        assertThat(directory.resolve("never")).doesNotExist();
    }

    @Test
    void anImpossibleLayoutOrSegmentIsBadUsage() {
        assertThat(run("encode", "f", "--data", 200, "--parity", 57, "--out", directory)
                        .status())
                .isEqualTo(2);
        assertThat(run("encode", "f", "--segment-size", 0, "--out", directory).status())
                .isEqualTo(2);
    }

    @Test
    void aCaseThatCannotBeReadIsInvalidAndSaysWhy() {
        CommandRun run = run("verify-proof", directory.resolve("absent.json"));

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).hasLineCount(1).contains("\"valid\":false", "\"code\":\"not_found\"");
        assertThat(run.err()).hasLineCount(1).contains("no such file");
    }

    @Test
    void verifyProofPrintsALineForEachCase() {
        Path vectors = Path.of(System.getProperty("shardproof.vectors"));
        assumeTrue(Files.isDirectory(vectors) || Boolean.getBoolean("shardproof.vectors.required"));
        Path honest = vectors.resolve("challenges/02-nested-dirs.ed25519.json");

        CommandRun mixed = run("verify-proof", vectors.resolve("challenges/20-broken-chain.ed25519.json"), honest);

        assertThat(run("verify-proof", honest).status()).isZero();
        assertThat(mixed.status()).isEqualTo(1);
        assertThat(mixed.out().lines().map(line -> Json.parse(line, VerifyProofCommand.Report.class)))
                .extracting(report -> report.valid() + " " + report.code())
                .containsExactly("false write_marker_validation_failed", "true success");
    }
}
