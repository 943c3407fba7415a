package org.shardproof.core.books;

import java.util.Arrays;
import java.util.Locale;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The kinds of entry. A key is the kind's letter and an id, so keys sort alike in every database. */
enum Kind {
    ADMISSION("n", Admission.class),
    CHARTER("c", Charter.class),
    LEASE("a", Lease.class),
    PROVIDER("p", Provider.class),
    READ_TOTAL("r", ReadTotal.class),
    ACCOUNT("w", Account.class);

    private final String letter;
    private final String noun = name().toLowerCase(Locale.ROOT).replace('_', ' ');
    private final Class<? extends Entry> type;

    Kind(String letter, Class<? extends Entry> type) {
        this.letter = letter;
        this.type = type;
    }

    static Kind ofKey(String key) {
        return Arrays.stream(values())
                .filter(kind -> key.startsWith(kind.letter))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.UNSUPPORTED_FORMAT, "the books have an entry of an unknown kind"));
    }

    static String keyOf(Class<? extends Entry> type, String id) {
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

    Entry parse(String json) {
        return Json.parse(json, type);
    }
}
