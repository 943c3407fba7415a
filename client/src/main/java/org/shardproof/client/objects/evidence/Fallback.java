package org.shardproof.client.objects.evidence;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** What the reads of one allocation share: whether the ledger has been failing, and what their user has been told. */
public final class Fallback {
    /** How long a read waits for the ledger before it asks the blobbers. */
    public static final Duration PATIENCE = Duration.ofSeconds(5);

    private static final Duration PATIENCE_IN_AN_OUTAGE = Duration.ofMillis(500);

    private final KnownAllocations memory;
    private final Consumer<String> notices;
    private final Set<String> told = ConcurrentHashMap.newKeySet();
    private volatile boolean outage;

    public Fallback(KnownAllocations memory, Consumer<String> notices) {
        this.memory = memory;
        this.notices = notices;
    }

    KnownAllocations memory() {
        return memory;
    }

    Duration patience() {
        return outage ? PATIENCE_IN_AN_OUTAGE : PATIENCE;
    }

    void setOutage(boolean failing) {
        outage = failing;
    }

    /** Once for each kind of news, until {@link #allIsWell}. */
    void tell(String kind, String sentence) {
        if (told.add(kind)) {
            notices.accept(sentence);
        }
    }

    void allIsWell() {
        told.clear();
    }
}
