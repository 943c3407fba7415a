package org.shardproof.core.books;

import java.util.Arrays;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The kinds of entry. A key is the kind's letter and an id, so keys sort alike in every database. */
enum EntryKind {
    ADMISSION("n", "admission", Admission.class),
    SETTINGS("c", "charter", BookSettings.class),
    ALLOCATION("a", "lease", AllocationAccount.class),
    PROVIDER("p", "provider", ProviderAccount.class),
    READ_TOTAL("r", "read total", ReadTotal.class),
    WALLET("w", "account", WalletAccount.class);

    private final String letter;
    /** What {@code ledger verify} calls such an entry. */
    private final String noun;

    private final Class<? extends BookEntry> type;

    EntryKind(String letter, String noun, Class<? extends BookEntry> type) {
        this.letter = letter;
        this.noun = noun;
        this.type = type;
    }

    static EntryKind ofKey(String key) {
        return Arrays.stream(values())
                .filter(kind -> key.startsWith(kind.letter))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.UNSUPPORTED_FORMAT, "the books have an entry of an unknown kind"));
    }

    static String keyOf(Class<? extends BookEntry> type, String id) {
        return Arrays.stream(values())
                        .filter(kind -> kind.type == type)
                        .findFirst()
                        .orElseThrow()
                        .letter
                + id;
    }

    String noun() {
        return noun;
    }

    BookEntry parse(String json) {
        return Json.parse(json, type);
    }
}
