package org.shardproof.gateway.buckets;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Content;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.core.hash.Hashes;

/**
 * What identifies an object's bytes to S3's clients.
 *
 * @param etag without quotes
 * @param uploadId of the multipart upload that made it, or empty
 */
public record Fingerprint(String etag, @Nullable Checksum checksum, String uploadId) {
    static final Fingerprint NONE = new Fingerprint("", null, "");

    private static final int ETAG_BYTES = 16;

    /** For a file that came another way, and has no MD5. Clients take an ETag with a dash for that of parts, and do not check it. */
    static Fingerprint of(Content.File file) {
        return new Fingerprint(
                Hashes.hex(Arrays.copyOf(file.hash().array(), ETAG_BYTES)) + "-1",
                Checksum.of(ChecksumAlgorithm.SHA256, file.hash().array()),
                "");
    }

    /** Whether a condition's list has this ETag, or a star. */
    public boolean matches(String etags) {
        return Arrays.stream(etags.split(",", -1))
                .map(one -> one.strip().replace("W/", "").replace("\"", ""))
                .anyMatch(one -> one.equals("*") || one.equals(etag));
    }

    public String quoted() {
        return '"' + etag + '"';
    }

    static Fingerprint decode(Decoder in) {
        return new Fingerprint(in.text(), in.optional(Checksum::decode), in.text());
    }

    void encode(Encoder out) {
        out.text(etag).optional(checksum, Checksum::encode).text(uploadId);
    }
}
