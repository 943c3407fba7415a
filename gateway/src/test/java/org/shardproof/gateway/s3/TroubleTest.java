package org.shardproof.gateway.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.shardproof.gateway.s3.TestGateway.BUCKET;
import static org.shardproof.gateway.s3.TestGateway.get;
import static org.shardproof.gateway.s3.TestGateway.put;

import java.io.IOException;
import java.net.Socket;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.gateway.UploadLimit;
import software.amazon.awssdk.core.interceptor.Context;
import software.amazon.awssdk.core.interceptor.ExecutionAttributes;
import software.amazon.awssdk.core.interceptor.ExecutionInterceptor;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.presigner.S3Presigner;

/** A volume that fails or is slow, and clients that are slow. */
class TroubleTest extends BucketFixture {
    @Test
    void whereverTheVolumeSaysNotFoundAClientGetsAServerError() {
        put(s3, "d/k", "text");
        List<Runnable> reads = List.of(
                () -> get(s3, "d/k"),
                () -> s3.headObject(request -> request.bucket(BUCKET).key("d/k")),
                () -> s3.headBucket(request -> request.bucket(BUCKET)),
                () -> s3.listObjectsV2(request -> request.bucket(BUCKET)),
                () -> s3.listBuckets());
        for (Runnable read : reads) {
            AtomicInteger steps = new AtomicInteger();
            volume.beforeReads(steps::incrementAndGet);
            read.run();
            assertThat(steps.get()).isGreaterThan(1);
            for (int failing = 0; failing < steps.get(); failing++) {
                AtomicInteger left = new AtomicInteger(failing);
                volume.beforeReads(() -> ShardproofException.require(
                        left.getAndDecrement() != 0, ErrorCode.NOT_FOUND, "no such allocation"));
                assertThat(catchThrowableOfType(S3Exception.class, read::run).statusCode())
                        .isEqualTo(500);
            }
        }
    }

    @Test
    void aSlowCompletionIsAnsweredBeforeItEnds() {
        String id = s3.createMultipartUpload(request -> request.bucket(BUCKET).key("k"))
                .uploadId();
        String etag = s3.uploadPart(
                        request -> request.bucket(BUCKET).key("k").uploadId(id).partNumber(1),
                        RequestBody.fromString("text"))
                .eTag();
        CompletableFuture<Integer> answered = new CompletableFuture<Integer>().orTimeout(25, TimeUnit.SECONDS);
        S3Client watched = gateway.client(gateway.keys().owner(), new ExecutionInterceptor() {
            @Override
            public void afterTransmission(Context.AfterTransmission context, ExecutionAttributes attributes) {
                answered.complete(context.httpResponse().statusCode());
            }
        });
        volume.beforeReads(() -> {
            if (Thread.holdsLock(volume)) {
                answered.join();
            }
        });

        String whole = watched.completeMultipartUpload(request -> request.bucket(BUCKET)
                        .key("k")
                        .uploadId(id)
                        .multipartUpload(upload -> upload.parts(
                                CompletedPart.builder().partNumber(1).eTag(etag).build())))
                .eTag();

        assertThat(answered).isCompletedWithValue(200);
        assertThat(whole).endsWith("-1\"");
        assertThat(get(s3, "k")).isEqualTo("text");
    }

    @Test
    void aStalledUploadHoldsUpNoOther() throws IOException {
        try (S3Presigner signer = S3Presigner.builder()
                        .endpointOverride(gateway.url())
                        .region(Region.US_EAST_1)
                        .credentialsProvider(
                                TestGateway.credentials(gateway.keys().owner()))
                        .build();
                Socket stalled =
                        new Socket(gateway.url().getHost(), gateway.url().getPort())) {
            URL url = signer.presignPutObject(sign -> sign.signatureDuration(Duration.ofMinutes(5))
                            .putObjectRequest(request -> request.bucket(BUCKET).key("k")))
                    .url();
            String start = "PUT %s HTTP/1.1\r\nHost: %s\r\nContent-Length: %d\r\n\r\n"
                    .formatted(url.getFile(), url.getAuthority(), 3 << 20);
            stalled.getOutputStream().write(start.getBytes(StandardCharsets.US_ASCII));
            stalled.getOutputStream().write(new byte[2 << 20]);

            put(s3, "k", "x".repeat(100_000));
            assertThat(get(s3, "k")).hasSize(100_000);

            stalled.getOutputStream().write(new byte[1 << 20]);
            assertThat(stalled.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 200");
        }
        assertThat(get(s3, "k")).hasSize(3 << 20);
    }

    @Test
    void aSmallPutDoesNotWaitForAPlaceAmongUploads() {
        List<UploadLimit.Permit> all = Stream.generate(gateway.uploads()::acquire)
                .limit(gateway.uploads().most())
                .toList();

        put(s3, "k", "text");

        all.forEach(UploadLimit.Permit::close);
        assertThat(get(s3, "k")).isEqualTo("text");
    }
}
