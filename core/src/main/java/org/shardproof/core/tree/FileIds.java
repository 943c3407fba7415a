package org.shardproof.core.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;

/** Hands out the ids of new files and directories: each is the version 5 UUID of its name under the id before it. */
public final class FileIds implements Function<RemotePath, String> {

    private final Map<RemotePath, String> issued = new LinkedHashMap<>();
    private UUID last;

    public FileIds(UUID start) {
        this.last = start;
    }

    /** Directory hashes put no separator after the id, so only its fixed shape says where it ends. */
    public static boolean isWellFormed(String fileId) {
        return fileId.length() == 36
                && fileId.charAt(8) == '-'
                && fileId.charAt(13) == '-'
                && fileId.charAt(18) == '-'
                && fileId.charAt(23) == '-'
                && Hashes.isHex(fileId.replace("-", ""), 32);
    }

    /** The ids that a client chose and sent as {@code file_id_meta}. */
    public static Function<RemotePath, String> chosen(Map<RemotePath, String> fileIdMeta) {
        return path -> {
            String fileId = fileIdMeta.getOrDefault(path, "");
            ShardproofException.require(
                    isWellFormed(fileId), ErrorCode.INVALID_PARAMETERS, "file_id_meta has no UUID for " + path);
            return fileId;
        };
    }

    @Override
    public String apply(RemotePath path) {
        byte[] name = path.name().getBytes(UTF_8);
        byte[] input = ByteBuffer.allocate(16 + name.length)
                .putLong(last.getMostSignificantBits())
                .putLong(last.getLeastSignificantBits())
                .put(name)
                .array();
        SHA1Digest sha1 = new SHA1Digest();
        sha1.update(input, 0, input.length);
        byte[] hash = new byte[sha1.getDigestSize()];
        sha1.doFinal(hash, 0);
        hash[6] = (byte) ((hash[6] & 0x0f) | 0x50);
        hash[8] = (byte) ((hash[8] & 0x3f) | 0x80);
        ByteBuffer bits = ByteBuffer.wrap(hash);
        last = new UUID(bits.getLong(), bits.getLong());
        issued.put(path, last.toString());
        return last.toString();
    }

    public Map<RemotePath, String> issued() {
        return Map.copyOf(issued);
    }
}
