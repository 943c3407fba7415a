package org.shardproof.core.offline;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.io.Json;

/** The manifest.json that says how the shards beside it make a file. */
record ManifestFile(
        int version,
        long size,
        int data,
        int parity,
        long segmentSize,
        Hash integrityRoot,
        List<EncodeResult.Shard> shards) {
    static final int VERSION = 1;
    static final String NAME = "manifest.json";

    ManifestFile {
        Segments segments = new Segments(new Layout(data, parity), segmentSize);
        require(version == VERSION, "the version is missing or invalid");
        require(size >= 0, "the size is negative");
        require(integrityRoot.isWellFormed(), "the integrity root is not a hash");
        require(shards.size() == data + parity, "there must be one shard for each slot");
        for (EncodeResult.Shard shard : shards) {
            require(shard.length() == segments.shardBytes(size), "a shard's length contradicts the size");
            require(shard.integrityRoot().isWellFormed(), "a shard's integrity root is not a hash");
        }
    }

    static ManifestFile read(Path directory) {
        Path file = directory.resolve(NAME);
        JsonNode json = Json.parse(file, JsonNode.class);
        // Checked first, because a later version may give every other field another meaning.
        long version = json.path("version").asLong();
        if (version > VERSION) {
            throw new ShardproofException(
                    ErrorCode.UNSUPPORTED_FORMAT,
                    file + " has format version " + version + ", but this Shardproof reads only " + VERSION
                            + "; upgrade it");
        }
        try {
            return Json.parse(json, ManifestFile.class);
        } catch (ShardproofException e) {
            throw new ShardproofException(e.code(), file + ": " + e.getMessage(), e);
        }
    }

    static Path shardFile(Path directory, int slot) {
        return directory.resolve(slot + ".shard");
    }

    /** Whether an encoding with any layout could own a file of this name. */
    static boolean isReserved(Path file) {
        String name = String.valueOf(file.getFileName());
        return name.equals(NAME) || name.matches("[0-9]+\\.shard");
    }

    Segments segments() {
        return new Segments(new Layout(data, parity), segmentSize);
    }

    private static void require(boolean condition, String problem) {
        ShardproofException.require(condition, ErrorCode.INVALID_PARAMETERS, problem);
    }
}
