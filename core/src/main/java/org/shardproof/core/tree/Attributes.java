package org.shardproof.core.tree;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** What is recorded of a file or directory beyond its bytes. {@code modified} is an RFC 3339 time, or empty. An encrypted file has a {@code key}, which is wrapped for its path. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Attributes(
        String modified, String mimetype, @Nullable CodedContent thumbnail, String key) {
    private static final Pattern KEY = Pattern.compile("[A-Za-z0-9._-]{0,255}");

    public static final Attributes NONE = new Attributes("", "", null, "");

    public Attributes {
        ShardproofException.require(
                KEY.matcher(key).matches(), ErrorCode.INVALID_PARAMETERS, "a file's key is malformed");
        ShardproofException.require(
                mimetype.length() <= Limits.NAME_BYTES, ErrorCode.LIMIT_EXCEEDED, "the media type is too long");
        ShardproofException.require(
                thumbnail == null || (thumbnail.size() > 0 && thumbnail.size() <= Limits.STORED_THUMBNAIL_BYTES),
                ErrorCode.LIMIT_EXCEEDED,
                "a thumbnail is 1 byte to " + (Limits.THUMBNAIL_BYTES >> 20) + " MiB");
        try {
            modified = modified.isEmpty() ? "" : Instant.parse(modified).toString();
        } catch (DateTimeParseException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, "a modification time is malformed", e);
        }
    }

    public boolean isEncrypted() {
        return !key.isEmpty();
    }

    public Attributes withKey(String other) {
        return new Attributes(modified, mimetype, thumbnail, other);
    }

    public Attributes dated(String time) {
        return new Attributes(time, mimetype, thumbnail, key);
    }

    /** The size of the file or its thumbnail as its owner knows it. */
    public long plainSize(long storedSize) {
        return isEncrypted() ? EncryptedSize.plainSize(storedSize) : storedSize;
    }

    public Optional<Instant> modifiedAt() {
        return modified.isEmpty() ? Optional.empty() : Optional.of(Instant.parse(modified));
    }

    /** The free text comes last, and no other part holds a bar, so the text reads one way only. */
    String text() {
        String image = thumbnail == null
                ? ""
                : Hashes.join(thumbnail.size(), thumbnail.hash())
                        + Stream.concat(thumbnail.shards().stream(), Stream.ofNullable(thumbnail.whole()))
                                .map(roots ->
                                        roots.fixedMerkleRoot().hex() + roots.validationRoot() + roots.integrityRoot())
                                .collect(Collectors.joining(":", ":", ""));
        return modified + "|" + image + "|" + key + "|" + mimetype;
    }
}
