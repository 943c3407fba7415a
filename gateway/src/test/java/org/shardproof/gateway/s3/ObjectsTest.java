package org.shardproof.gateway.s3;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.gateway.s3.TestGateway.BUCKET;
import static org.shardproof.gateway.s3.TestGateway.assertRefused;
import static org.shardproof.gateway.s3.TestGateway.get;
import static org.shardproof.gateway.s3.TestGateway.list;
import static org.shardproof.gateway.s3.TestGateway.noise;
import static org.shardproof.gateway.s3.TestGateway.put;
import static org.shardproof.gateway.s3.TestGateway.storeFile;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.RemotePath;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.ChecksumType;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** The AWS SDK for Java, with its default settings. */
class ObjectsTest extends BucketFixture {
    private static final int MIB = 1 << 20;

    @Test
    void anObjectComesBackAsItWasPutOverHttpAndTls() throws Exception {
        byte[] data = noise(2 * MIB + 7);
        try (TestGateway secure = TestGateway.withTls(volume, home)) {
            for (S3Client client : List.of(s3, secure.owner())) {
                String etag = client.putObject(
                                request -> request.bucket(BUCKET)
                                        .key("dir/a b")
                                        .contentType("text/Plain; charset=utf-8")
                                        .metadata(Map.of("colour", "deep  blue"))
                                        .tagging("a=b%20c"),
                                RequestBody.fromBytes(data))
                        .eTag();
                assertThat(etag)
                        .isEqualTo('"'
                                + Hashes.hex(MessageDigest.getInstance("MD5").digest(data))
                                + '"');
                HeadObjectResponse head = client.headObject(
                        request -> request.bucket(BUCKET).key("dir/a b").checksumMode(ChecksumMode.ENABLED));
                assertThat(head.metadata()).isEqualTo(Map.of("colour", "deep  blue"));
                assertThat(head.contentType()).isEqualTo("text/Plain; charset=utf-8");
                assertThat(head.contentEncoding()).isNull();
                assertThat(head.checksumCRC32()).isNotEmpty();
                assertThat(client.getObjectTagging(
                                        request -> request.bucket(BUCKET).key("dir/a b"))
                                .tagSet()
                                .get(0)
                                .value())
                        .isEqualTo("b c");
                assertThat(client.getObjectAsBytes(request ->
                                        request.bucket(BUCKET).key("dir/a b").checksumMode(ChecksumMode.ENABLED))
                                .asByteArray())
                        .isEqualTo(data);
                assertThat(client.getObjectAsBytes(request ->
                                        request.bucket(BUCKET).key("dir/a b").range("bytes=1048570-1048580"))
                                .asByteArray())
                        .isEqualTo(Arrays.copyOfRange(data, 1_048_570, 1_048_581));
            }
        }
        assertThat(Directories.require(volume, volume.latest().root(), new RemotePath("/bucket/dir/a b"))
                        .size())
                .isEqualTo(data.length);
    }

    @Test
    void awkwardKeysRoundTrip() {
        List<String> keys = Stream.of(
                        "a",
                        "a/b",
                        "a/",
                        "a//b",
                        "/a",
                        "a/./b",
                        "a/../b",
                        "..",
                        "../../x",
                        "a+b %2F;c?d#e",
                        "back\\slash",
                        "cr\r\n<&>",
                        "nul\0",
                        "\uFFFD",
                        "\uD83D\uDE00",
                        "x".repeat(1024),
                        "d/".repeat(512))
                .sorted(Comparator.comparing(Bytes::utf8))
                .toList();
        keys.forEach(key -> put(s3, key, key));
        keys.forEach(key -> assertThat(get(s3, key)).isEqualTo(key));
        assertThat(list(s3, "")).isEqualTo(keys);
        assertRefused("KeyTooLongError", () -> put(s3, "x".repeat(1025), ""));
        keys.forEach(key -> s3.deleteObject(request -> request.bucket(BUCKET).key(key)));
        s3.deleteBucket(request -> request.bucket(BUCKET));
        assertThat(s3.listBuckets().buckets()).isEmpty();
    }

    @Test
    void aFileOfTheCommandLineIsAnObject() {
        storeFile(volume, "/bucket/notes.txt", "one");
        String etag = s3.headObject(request -> request.bucket(BUCKET).key("notes.txt"))
                .eTag();
        assertThat(etag).matches("\"[0-9a-f]{32}-1\"");
        s3.copyObject(request -> request.sourceBucket(BUCKET)
                .sourceKey("notes.txt")
                .copySourceIfMatch(etag)
                .destinationBucket(BUCKET)
                .destinationKey("copy"));
        storeFile(volume, "/bucket/notes.txt", "two");
        assertRefused(
                "PreconditionFailed",
                () -> s3.getObjectAsBytes(
                        request -> request.bucket(BUCKET).key("notes.txt").ifMatch(etag)));
        assertThat(get(s3, "copy")).isEqualTo("one");
    }

    @Test
    void anUploadInPartsOutlastsItsGateway() {
        byte[] first = noise(5 * MIB + 1);
        put(s3, "source", "0123456789");
        String id = s3.createMultipartUpload(request -> request.bucket(BUCKET)
                        .key("big")
                        .checksumAlgorithm(ChecksumAlgorithm.CRC32)
                        .checksumType(ChecksumType.FULL_OBJECT))
                .uploadId();
        s3.uploadPart(
                request -> request.bucket(BUCKET).key("big").uploadId(id).partNumber(2), RequestBody.fromBytes(first));
        gateway.close();
        start();
        s3.uploadPartCopy(request -> request.sourceBucket(BUCKET)
                .sourceKey("source")
                .copySourceRange("bytes=2-4")
                .destinationBucket(BUCKET)
                .destinationKey("big")
                .uploadId(id)
                .partNumber(7));
        assertThat(list(s3, "big")).isEmpty();
        List<CompletedPart> parts =
                s3.listParts(request -> request.bucket(BUCKET).key("big").uploadId(id)).parts().stream()
                        .map(part -> CompletedPart.builder()
                                .partNumber(part.partNumber())
                                .eTag(part.eTag())
                                .build())
                        .toList();
        Supplier<String> complete = () -> s3.completeMultipartUpload(request ->
                        request.bucket(BUCKET).key("big").uploadId(id).multipartUpload(all -> all.parts(parts)))
                .eTag();
        assertThat(complete.get()).endsWith("-2\"").isEqualTo(complete.get());

        byte[] whole = ByteBuffer.allocate(first.length + 3)
                .put(first)
                .put("234".getBytes(UTF_8))
                .array();
        assertThat(s3.getObjectAsBytes(
                                request -> request.bucket(BUCKET).key("big").checksumMode(ChecksumMode.ENABLED))
                        .asByteArray())
                .isEqualTo(whole);
        assertThat(s3.getObjectAsBytes(
                                request -> request.bucket(BUCKET).key("big").partNumber(2))
                        .asUtf8String())
                .isEqualTo("234");
        assertThat(((Content.File) Directories.require(volume, volume.latest().root(), new RemotePath("/bucket/big"))
                                .content())
                        .hash()
                        .array())
                .isEqualTo(Hashes.sha256(whole));
        assertThat(volume.latest().root().attachments()).isNull();
    }

    /** A part that is sent again with other bytes has been hashed already, so then all are read back. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void partsInAnyOrderAreHashedAsTheyPass(boolean firstIsReplaced) {
        List<byte[]> bodies = List.of(noise(5 * MIB), noise(5 * MIB + 1), noise(7));
        String id = s3.createMultipartUpload(request -> request.bucket(BUCKET).key("big"))
                .uploadId();
        BiFunction<Integer, byte[], CompletedPart> send = (number, body) -> CompletedPart.builder()
                .partNumber(number)
                .eTag(s3.uploadPart(
                                request -> request.bucket(BUCKET)
                                        .key("big")
                                        .uploadId(id)
                                        .partNumber(number),
                                RequestBody.fromBytes(body))
                        .eTag())
                .build();
        CompletedPart third = send.apply(3, bodies.get(2));
        if (firstIsReplaced) {
            send.apply(1, noise(9));
        }
        List<CompletedPart> parts = List.of(send.apply(1, bodies.get(0)), send.apply(2, bodies.get(1)), third);
        if (!firstIsReplaced) {
            volume.lose(bodies.get(2));
        }
        s3.completeMultipartUpload(
                request -> request.bucket(BUCKET).key("big").uploadId(id).multipartUpload(all -> all.parts(parts)));

        Entry stored = Directories.require(volume, volume.latest().root(), new RemotePath("/bucket/big"));
        assertThat(((Content.File) stored.content()).hash().array())
                .isEqualTo(Hashes.sha256(bodies.toArray(byte[][]::new)));
    }

    @Test
    void oneOfManyRacingCreationsWins() throws InterruptedException, ExecutionException {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (TestGateway other = new TestGateway(volume, home)) {
            List<S3Client> clients = List.of(s3, other.owner());
            List<Future<Integer>> racers = IntStream.range(0, 16)
                    .mapToObj(i -> threads.submit(() -> {
                        try {
                            return clients.get(i % 2)
                                    .putObject(
                                            request -> request.bucket(BUCKET)
                                                    .key("k")
                                                    .ifNoneMatch("*"),
                                            RequestBody.fromString("racer " + i))
                                    .sdkHttpResponse()
                                    .statusCode();
                        } catch (S3Exception e) {
                            return e.statusCode();
                        }
                    }))
                    .toList();
            List<Integer> statuses = new ArrayList<>();
            for (Future<Integer> racer : racers) {
                statuses.add(racer.get());
            }
            assertThat(statuses).containsOnly(200, 412).containsOnlyOnce(200);
            assertThat(get(s3, "k")).isEqualTo("racer " + statuses.indexOf(200));
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void aFailedReadIsNeitherShortNorAbsent() {
        byte[] data = noise(2 * MIB);
        s3.putObject(request -> request.bucket(BUCKET).key("k"), RequestBody.fromBytes(data));
        volume.lose(Arrays.copyOfRange(data, MIB, 2 * MIB));
        assertThatThrownBy(() -> get(s3, "k")).isInstanceOf(SdkException.class).isNotInstanceOf(S3Exception.class);
        assertRefused(
                "ServiceUnavailable",
                () -> s3.getObjectAsBytes(
                        request -> request.bucket(BUCKET).key("k").range("bytes=-10")));
    }

    @Test
    void whatIsRefusedChangesNothing() {
        Entry before = volume.latest().root();
        assertRefused("NotImplemented", () -> s3.deleteBucketCors(request -> request.bucket(BUCKET)));
        assertRefused(
                "NotImplemented",
                () -> s3.putObjectAcl(request -> request.bucket(BUCKET).key("k").acl("private")));
        assertRefused(
                "NotImplemented",
                () -> s3.putObject(request -> request.bucket(BUCKET).key("k").acl("public-read"), RequestBody.empty()));
        assertRefused(
                "NotImplemented",
                () -> s3.putObject(
                        request -> request.bucket(BUCKET).key("k").serverSideEncryption("aws:kms"),
                        RequestBody.empty()));
        assertRefused(
                "MetadataTooLarge",
                () -> s3.putObject(
                        request -> request.bucket(BUCKET).key("k").metadata(Map.of("a", "x".repeat(2048))),
                        RequestBody.empty()));
        assertRefused(
                "BadDigest",
                () -> s3.putObject(
                        request -> request.bucket(BUCKET).key("k").checksumCRC32("AAAAAA=="),
                        RequestBody.fromBytes(noise(2 * MIB))));
        assertThat(volume.latest().root()).isEqualTo(before);
    }
}
