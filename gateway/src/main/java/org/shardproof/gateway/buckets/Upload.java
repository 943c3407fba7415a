package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.format.Entry;

/**
 * A multipart upload that is not finished.
 *
 * @param directory holds its parts, its start and the object's media type
 * @param accessKey who began it
 * @param composite whether the object's checksum is to be made of the parts', and not of its bytes
 */
public record Upload(
        String key,
        String id,
        Entry directory,
        String accessKey,
        Description description,
        @Nullable ChecksumAlgorithm algorithm,
        boolean composite)
        implements Listing.Item {
    public Instant initiated() {
        return requireNonNull(directory.modified());
    }

    public String checksumType() {
        return composite ? Checksum.COMPOSITE : Checksum.FULL_OBJECT;
    }

    static Upload decode(String key, Entry entry) {
        return Extension.UPLOAD
                .read(
                        entry,
                        in -> new Upload(
                                key,
                                in.text(),
                                entry,
                                in.text(),
                                Description.decode(in),
                                in.optional(field -> ChecksumAlgorithm.valueOf(field.text())),
                                in.flag()))
                .orElseThrow();
    }

    Entry encoded() {
        return Extension.UPLOAD.write(directory, this, (upload, out) -> {
            description.encode(out.text(id).text(accessKey));
            out.optional(algorithm, (value, field) -> field.text(value.name())).flag(composite);
        });
    }
}
