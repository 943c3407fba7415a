package org.shardproof.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;

/** The reference vectors, which live outside the repository. */
public final class Vectors {
    private Vectors() {}

    /** Without the vectors the calling test is skipped, or fails if {@code shardproof.vectors.required} is true. */
    public static Path directory() {
        String name = System.getProperty("shardproof.vectors", "");
        boolean found = !name.isEmpty() && Files.isDirectory(Path.of(name));
        String message = "no reference vectors at '" + name + "'; set -Dshardproof.vectors";
        if (Boolean.getBoolean("shardproof.vectors.required")) {
            assertTrue(found, message);
        }
        assumeTrue(found, message);
        return Path.of(name);
    }

    /** Reads a file by its path within the directory, such as {@code erasure.json}. */
    public static JsonNode read(String name) {
        return Json.parse(directory().resolve(name), JsonNode.class);
    }

    /** The vectors' input data: SHA-256 of the label and a 64-bit counter, over and over. Needs no vector files. */
    public static byte[] stream(String label, int n) {
        MessageDigest digest = Hashes.newSha256();
        byte[] prefix = label.getBytes(UTF_8);
        ByteBuffer counter = ByteBuffer.allocate(Long.BYTES);
        ByteBuffer out = ByteBuffer.allocate(n);
        for (long i = 0; out.hasRemaining(); i++) {
            digest.update(prefix);
            out.put(digest.digest(counter.putLong(0, i).array()), 0, Math.min(Hashes.BYTES, out.remaining()));
        }
        return out.array();
    }
}
