package org.shardproof.cli;

import java.util.Set;
import org.shardproof.client.cipher.Seal;
import org.shardproof.core.Background;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.merkle.RangeProof;

/** Most of a short command is the first use of its libraries. Another core can do that while the arguments are parsed. */
final class WarmUp {
    private static final Set<String> ON_FILES =
            Set.of("put", "get", "sync", "ls", "stat", "mkdir", "rm", "mv", "cp", "history");

    private WarmUp() {}

    static void start(String command) {
        Background.start("prepare", () -> {
            Json.prepare(ErrorBody.class);
            Hashes.sha3("");
            if (ON_FILES.contains(command)) {
                prepareForFiles();
            }
        });
    }

    /** In the order in which a command needs them. */
    private static void prepareForFiles() {
        Json.prepare(Replies.Allocations.class);
        Json.prepare(Replies.ObjectPage.class);
        byte[] key = new byte[Seal.KEY_BYTES];
        Seal.open(key, Seal.seal(key, Seal.mac(key, key)));
        Json.prepare(RangeProof.class);
    }
}
