package org.shardproof.core.books;

import java.util.Arrays;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The kinds of entry. A key is the kind's letter and an id, so keys sort alike in every database. */
enum EntryKind {
    ADMISSION("n", Admission.class),
    CHARTER("c", BookSettings.class),
    LEASE("a", AllocationAccount.class),
    PROVIDER("p", ProviderAccount.class),
    READ_TOTAL("r", ReadTotal.class),
    ACCOUNT("w", WalletAccount.class);

    private final String letter;
    private final String noun = name().toLowerCase(Locale.ROOT).replace('_', ' ');
    private final Class<? extends BookEntry> type;

    EntryKind(String letter, Class<? extends BookEntry> type) {
        this.letter = letter;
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
