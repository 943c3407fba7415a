package org.shardproof.core.offline;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.Vectors;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;

class OfflineCodingTest {
    private static final byte[] CONTENT = Vectors.stream("offline", 10_001);

    @TempDir
    Path temp;

    private Path input;
    private Path dir;
    private Path output;

    @BeforeEach
    void encodeAt4Plus2() throws IOException {
        input = Files.write(temp.resolve("in"), CONTENT);
        dir = temp.resolve("shards");
        output = temp.resolve("out");
        OfflineEncoder.encode(input, Layout.DEFAULT, 4000, dir);
    }

    @ParameterizedTest
    @CsvSource({
        "4,2,262144,0",
        "4,2,262144,1",
        "4,2,262144,524288",
        "4,2,262141,600000",
        "3,4,1,50",
        "3,4,1000,3001",
        "1,1,200000,450000",
        "2,1,131074,400000",
        "20,12,7,100"
    })
    void anySizeSurvivesTheLossOfTheFirstShards(int data, int parity, long segmentSize, int size) throws IOException {
        byte[] content = Vectors.stream("round trip", size);
        Path other = temp.resolve("new/directory");
        OfflineEncoder.encode(Files.write(input, content), new Layout(data, parity), segmentSize, other);
        for (int slot = 0; slot < parity; slot++) {
            Files.delete(other.resolve(slot + ".shard"));
        }

        DecodeResult decoding = OfflineDecoder.decode(other, output);

        assertThat(Files.readAllBytes(output)).isEqualTo(content);
        assertThat(decoding.size()).isEqualTo(size);
        assertThat(decoding.missing()).hasSize(parity);
        assertThat(decoding.damaged()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"truncated", "overlong", "flipped", "padding", "directory"})
    void aDamagedShardIsReportedAndParityUsed(String damage) throws IOException {
        byte[] bytes = Files.readAllBytes(shard(3));
        switch (damage) {
            case "truncated" -> Files.write(shard(3), Arrays.copyOf(bytes, bytes.length - 1));
            case "overlong" -> Files.write(shard(3), Arrays.copyOf(bytes, bytes.length + 1));
            case "flipped" -> flip(3, 1500);
            case "padding" -> flip(3, bytes.length - 1);
            default -> {
                Files.delete(shard(3));
                Files.createDirectory(shard(3));
            }
        }
        Files.delete(shard(4));

        assertThat(OfflineDecoder.decode(dir, output))
                .isEqualTo(new DecodeResult(CONTENT.length, List.of(4), List.of(3)));
        assertThat(output).hasBinaryContent(CONTENT);
    }

    @Test
    void swappedShardsAreBothDamaged() throws IOException {
        byte[] first = Files.readAllBytes(shard(0));
        Files.write(shard(0), Files.readAllBytes(shard(5)));
        Files.write(shard(5), first);

        assertThat(OfflineDecoder.decode(dir, output).damaged()).containsExactly(0, 5);
        assertThat(output).hasBinaryContent(CONTENT);
    }

    @Test
    void tooFewShardsNamesTheSlotsAndWritesNothing() throws IOException {
        Files.delete(shard(0));
        Files.delete(shard(5));
        flip(2, 0);

        assertRefused(
                () -> OfflineDecoder.decode(dir, output),
                ErrorCode.TOO_FEW_SHARDS,
                "missing slots 0, 5; damaged slot 2");
        assertThat(temp.toFile().list()).containsOnly("in", "shards");
    }

    @Test
    void aWrongSizeInTheManifestLeavesAnExistingOutputAlone() throws IOException {
        Files.writeString(output, "precious");
        editManifest("size", "10002");

        assertRefused(() -> OfflineDecoder.decode(dir, output), ErrorCode.CORRUPT_DATA, "integrity root");
        assertThat(output).hasContent("precious");
        assertThat(temp.toFile().list()).containsOnly("in", "shards", "out");
    }

    @ParameterizedTest
    @CsvSource({
        "version,2,UNSUPPORTED_FORMAT", "version,null,INVALID_PARAMETERS", "size,-1,INVALID_PARAMETERS",
        "size,9223372036854775807,INVALID_PARAMETERS", "data,0,INVALID_PARAMETERS", "parity,3,INVALID_PARAMETERS",
        "segment_size,67108865,LIMIT_EXCEEDED", "integrity_root,null,INVALID_PARAMETERS", "shards,7,INVALID_PARAMETERS"
    })
    void aBadManifestIsRefusedByName(String field, String value, ErrorCode code) throws IOException {
        editManifest(field, value);
        assertRefused(() -> OfflineDecoder.decode(dir, output), code, "manifest.json");
    }

    @Test
    void aManifestSavedAsUtf16IsRead() throws IOException {
        Path manifest = dir.resolve("manifest.json");
        Files.writeString(manifest, Files.readString(manifest), UTF_16);

        assertThat(OfflineDecoder.decode(dir, output))
                .isEqualTo(new DecodeResult(CONTENT.length, List.of(), List.of()));
    }

    @Test
    void aReplacedOutputKeepsItsLinkAndPermissions() throws IOException {
        Path real = Files.writeString(temp.resolve("real"), "old");
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-------"));
        Files.createSymbolicLink(output, real);

        OfflineDecoder.decode(dir, output);

        assertThat(real).hasBinaryContent(CONTENT);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
                .isEqualTo("rw-------");
    }

    @Test
    void decodeNeverWritesOverItsEncodingOrADirectory() throws IOException {
        Files.delete(shard(1));
        Files.move(shard(2), temp.resolve("elsewhere"));
        Files.createSymbolicLink(shard(2), temp.resolve("elsewhere"));
        for (Path target : List.of(shard(0), shard(1), shard(2), dir.resolve("manifest.json"))) {
            assertRefused(() -> OfflineDecoder.decode(dir, target), ErrorCode.INVALID_PARAMETERS, "belongs to");
        }
        assertRefused(() -> OfflineDecoder.decode(dir, temp), ErrorCode.INVALID_PARAMETERS, "not a regular file");
    }

    @Test
    void encodeNeverMixesWithAnOlderEncodingOrReplacesItsInput() throws IOException {
        byte[] before = Files.readAllBytes(shard(0));
        assertRefused(() -> encode(input, 4000, dir), ErrorCode.DUPLICATE_FILE, "already holds");
        Files.delete(dir.resolve("manifest.json"));
        assertRefused(() -> encode(shard(0), 4000, dir), ErrorCode.DUPLICATE_FILE, "already holds");

        assertThat(shard(0)).hasBinaryContent(before);
        assertThat(dir.toFile().list()).hasSize(6);
    }

    @Test
    void badArgumentsAreRefusedBeforeAnythingIsWritten() {
        assertRefused(() -> encode(temp.resolve("absent"), 4000, output), ErrorCode.NOT_FOUND, "absent");
        assertRefused(() -> encode(dir, 4000, output), ErrorCode.INVALID_PARAMETERS, "is a directory");
        assertRefused(() -> encode(input, 0, output), ErrorCode.INVALID_PARAMETERS, "segment size");
        assertRefused(() -> encode(input, 67_108_865, output), ErrorCode.LIMIT_EXCEEDED, "67108864");
        assertRefused(() -> encode(input, 4000, input), ErrorCode.IO_ERROR, "is in the way");
        assertRefused(() -> OfflineDecoder.decode(temp, output), ErrorCode.NOT_FOUND, "manifest.json");

        assertThat(output).doesNotExist();
        assertThat(input).hasBinaryContent(CONTENT);
    }

    private static void encode(Path file, long segmentSize, Path outDir) {
        OfflineEncoder.encode(file, Layout.DEFAULT, segmentSize, outDir);
    }

    private Path shard(int slot) {
        return dir.resolve(slot + ".shard");
    }

    private void flip(int slot, int at) throws IOException {
        byte[] bytes = Files.readAllBytes(shard(slot));
        bytes[at] ^= 1;
        Files.write(shard(slot), bytes);
    }

    private void editManifest(String field, String json) throws IOException {
        Path file = dir.resolve("manifest.json");
        ObjectNode manifest = Json.parse(file, ObjectNode.class);
        manifest.setAll(Json.parse("{\"" + field + "\":" + json + "}", ObjectNode.class));
        Files.writeString(file, manifest.toString());
    }

    private static void assertRefused(ThrowingCallable call, ErrorCode code, String text) {
        assertThatExceptionOfType(ShardproofException.class)
                .isThrownBy(call)
                .withMessageContaining(text)
                .withMessageNotContaining("\n")
                .extracting(ShardproofException::code)
                .isEqualTo(code);
    }
}
