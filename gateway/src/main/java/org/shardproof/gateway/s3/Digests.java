package org.shardproof.gateway.s3;

import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.ByteSink;
import org.shardproof.gateway.buckets.Checksum;
import org.shardproof.gateway.buckets.ChecksumAlgorithm;
import org.shardproof.gateway.buckets.Fingerprint;

/** Computes the ETag of the bytes that pass, and a checksum if one is wanted. */
final class Digests implements ByteSink {
    private final ChecksumAlgorithm.Running md5 = ChecksumAlgorithm.MD5.start();
    private final @Nullable ChecksumAlgorithm algorithm;
    private final ChecksumAlgorithm.@Nullable Running checksum;

    Digests(@Nullable ChecksumAlgorithm algorithm) {
        this.algorithm = algorithm;
        this.checksum = algorithm == null ? null : algorithm.start();
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) throws IOException {
        md5.sink().accept(bytes, offset, length);
        if (checksum != null) {
            checksum.sink().accept(bytes, offset, length);
        }
    }

    Fingerprint finish() {
        return new Fingerprint(
                Hashes.hex(md5.digest().get()),
                algorithm == null || checksum == null
                        ? null
                        : Checksum.of(algorithm, checksum.digest().get()),
                "");
    }
}
