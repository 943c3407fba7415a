package org.shardproof.gateway.s3;

import java.nio.file.Path;
import java.time.Clock;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.gateway.MemoryVolume;
import software.amazon.awssdk.services.s3.S3Client;

/** A gateway with one empty bucket, and its owner's client. */
abstract class BucketFixture {
    final MemoryVolume volume = new MemoryVolume(Clock.systemUTC());

    @TempDir
    Path home;

    TestGateway gateway;
    S3Client s3;

    boolean hasObjectLock() {
        return false;
    }

    @BeforeEach
    void start() {
        gateway = new TestGateway(volume, home);
        s3 = gateway.owner();
        s3.createBucket(request -> request.bucket(TestGateway.BUCKET).objectLockEnabledForBucket(hasObjectLock()));
    }

    @AfterEach
    void stop() {
        gateway.close();
    }
}
