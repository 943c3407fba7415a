package org.shardproof.core.books;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.transaction.Input;

/** The books at one moment of one round. Changes stay here until they are saved, so a refusal leaves no trace. */
public final class Books {
    /** The version of the rules and of the entries' stored form. */
    public static final int FORMAT = 1;

    private final Function<String, Optional<String>> stored;
    private final long round;
    private final long now;
    private final Map<String, Opened> opened = new LinkedHashMap<>();

    private record Opened(BookEntry entry, String before) {}

    public Books(Function<String, Optional<String>> stored, long round, long now) {
        this.stored = stored;
        this.round = round;
        this.now = now;
    }

    /** Hands over each entry that has changed, as its key and its JSON. */
    public void save(BiConsumer<String, String> store) {
        opened.forEach((key, open) -> {
            String after = Json.text(open.entry());
            if (!after.equals(open.before())) {
                store.accept(key, after);
            }
        });
    }

    public boolean hasChanged() {
        return opened.values().stream()
                .anyMatch(open -> !Json.text(open.entry()).equals(open.before()));
    }

    public BookSettings settings() {
        return orBlank(BookSettings.class, "", BookSettings::new);
    }

    /** The ledger's settings, as its latest {@code set_charter} call gave them. */
    public Input.SetRules rules() {
        return settings().rules;
    }

    public WalletAccount account(String id) {
        return orBlank(WalletAccount.class, id, WalletAccount::new);
    }

    /** Whether the wallet has ever been paid, or has sent a transaction. */
    public boolean knows(String id) {
        return stored.apply(EntryKind.keyOf(WalletAccount.class, id)).isPresent();
    }

    public ProviderAccount provider(NodeId id) {
        return find(ProviderAccount.class, id.hex())
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such node"));
    }

    public AllocationAccount allocation(AllocationId allocationId) {
        return find(AllocationAccount.class, allocationId.hex())
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such allocation"));
    }

    public void countTransaction(String senderId) {
        account(senderId).nonce++;
    }

    long round() {
        return round;
    }

    long now() {
        return now;
    }

    <E extends BookEntry> Optional<E> find(Class<E> type, String id) {
        String key = EntryKind.keyOf(type, id);
        if (!opened.containsKey(key)) {
            stored.apply(key).ifPresent(json -> opened.put(key, new Opened(Json.parse(json, type), json)));
        }
        return Optional.ofNullable(opened.get(key)).map(open -> type.cast(open.entry()));
    }

    /** A blank entry is stored only once something is written in it. */
    <E extends BookEntry> E orBlank(Class<E> type, String id, Supplier<E> blank) {
        return find(type, id).orElseGet(() -> {
            E entry = blank.get();
            opened.put(EntryKind.keyOf(type, id), new Opened(entry, Json.text(entry)));
            return entry;
        });
    }

    void put(String id, BookEntry entry) {
        opened.put(EntryKind.keyOf(entry.getClass(), id), new Opened(entry, ""));
    }
}
