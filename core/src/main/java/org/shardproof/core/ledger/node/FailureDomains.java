package org.shardproof.core.ledger.node;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The failure domain of each secondary that has a file, of which {@code data} give it back, and that of a primary. */
public record FailureDomains(
        int data, List<String> secondaries, @Nullable String primary) {

    private static final String LOOPBACK = "127.0.0.1";

    /** A node of the local network has no domain but its address, which nobody reaches from another machine. */
    public static boolean isLocal(String url, String failureDomain) {
        return failureDomain.equals(LOOPBACK) && url.startsWith("http://" + LOOPBACK);
    }

    /** How many domains can be lost, whichever they are. With -1 the file cannot be read as it is. */
    public long losses() {
        Map<String, Long> slots = slots();
        long left = secondaries.size();
        long lost = 0;
        // The primary alone is enough, so its domain has to go in any case.
        if (primary != null) {
            left -= slots.getOrDefault(primary, 0L);
            slots.remove(primary);
            lost++;
        }
        for (long count :
                slots.values().stream().sorted(Comparator.reverseOrder()).toList()) {
            if (left >= data) {
                left -= count;
                lost++;
            }
        }
        return lost - 1;
    }

    /** Names the domain whose loss would cost the most, such as {@code 6 of 6 slots on 'a.example'}. */
    public String weakest() {
        Map<String, Long> slots = slots();
        String domain = primary != null
                ? primary
                : slots.entrySet().stream()
                        .max(Map.Entry.comparingByValue())
                        .orElseThrow()
                        .getKey();
        return (primary == null ? "" : "the primary and ") + slots.getOrDefault(domain, 0L) + " of "
                + secondaries.size() + " slots on '" + domain + "'";
    }

    private Map<String, Long> slots() {
        return secondaries.stream()
                .collect(Collectors.groupingBy(domain -> domain, TreeMap::new, Collectors.counting()));
    }
}
