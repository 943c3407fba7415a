package org.shardproof.core.offline;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.merkle.Manifest;

/** The slots of an encoding, sorted by how their files compare with the manifest. */
record ShardFileCheck(List<Integer> sound, List<Integer> missing, List<Integer> damaged) {
    /** Reads every shard in full, the parity too, so that damage is reported before it matters. */
    static ShardFileCheck of(Path directory, ManifestFile manifest) {
        ShardFileCheck check = new ShardFileCheck(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int slot = 0; slot < manifest.shards().size(); slot++) {
            Path file = ManifestFile.shardFile(directory, slot);
            if (Files.notExists(file)) {
                check.missing.add(slot);
            } else if (matches(file, manifest.shards().get(slot), manifest.segments())) {
                check.sound.add(slot);
            } else {
                check.damaged.add(slot);
            }
        }
        return check;
    }

    void requireEnough(Path directory, Layout layout) {
        ShardproofException.require(
                sound.size() >= layout.data(),
                ErrorCode.TOO_FEW_SHARDS,
                "too few sound shards in " + directory + ": " + layout + " needs " + layout.data() + " and has "
                        + sound.size() + describe("missing", missing) + describe("damaged", damaged));
    }

    private static String describe(String state, List<Integer> slots) {
        String opening = "; " + state + (slots.size() == 1 ? " slot " : " slots ");
        return slots.isEmpty()
                ? ""
                : slots.stream().map(String::valueOf).collect(Collectors.joining(", ", opening, ""));
    }

    private static boolean matches(Path file, EncodeResult.Shard shard, Segments segments) {
        try {
            return Files.isRegularFile(file)
                    && Files.size(file) == shard.length()
                    && integrityRoot(file, shard.length(), segments).equals(shard.integrityRoot());
        } catch (IOException unreadable) {
            // A bad sector is what parity is for.
            return false;
        }
    }

    private static Hash integrityRoot(Path file, long length, Segments segments) throws IOException {
        Manifest pieces = new Manifest();
        MessageDigest digest = Hashes.newSha256();
        byte[] window = new byte[segments.windowBytes()];
        int piece = segments.pieceBytes(segments.size());
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            for (long start = 0; start < length; start += piece) {
                for (long left = Math.min(piece, length - start); left > 0; left -= window.length) {
                    digest.update(window, 0, in.readNBytes(window, 0, (int) Math.min(window.length, left)));
                }
                pieces.add(digest.digest());
            }
        }
        return pieces.integrityRoot();
    }
}
