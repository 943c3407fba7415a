package org.shardproof.gateway.buckets;

import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;

/** {@code value} is base64. A composite one is of the parts' checksums, and ends in a dash and their count. */
public record Checksum(ChecksumAlgorithm algorithm, String value) {
    public static final String COMPOSITE = "COMPOSITE";
    public static final String FULL_OBJECT = "FULL_OBJECT";

    public static Checksum of(ChecksumAlgorithm algorithm, byte[] digest) {
        return new Checksum(algorithm, Base64.getEncoder().encodeToString(digest));
    }

    static Checksum composite(ChecksumAlgorithm algorithm, List<Checksum> parts) {
        byte[] digest = algorithm.of(parts.stream()
                .map(part -> Base64.getDecoder().decode(part.value))
                .toList());
        return new Checksum(algorithm, of(algorithm, digest).value + "-" + parts.size());
    }

    public String type() {
        return value.contains("-") ? COMPOSITE : FULL_OBJECT;
    }

    /** Clients may leave out a composite's count. */
    public void verify(@Nullable Checksum claimed) {
        S3Error.BAD_DIGEST.unless(
                claimed == null
                        || (claimed.algorithm == algorithm
                                && (value.equals(claimed.value) || value.startsWith(claimed.value + "-"))),
                "The " + algorithm + " that was sent is not that of the data");
    }

    static Checksum decode(Decoder in) {
        return new Checksum(ChecksumAlgorithm.valueOf(in.text()), in.text());
    }

    void encode(Encoder out) {
        out.text(algorithm.name()).text(value);
    }
}
