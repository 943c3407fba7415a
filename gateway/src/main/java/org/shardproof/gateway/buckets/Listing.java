package org.shardproof.gateway.buckets;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Asks for one page of keys.
 *
 * @param within what each key must begin with: the prefix, or more
 * @param delimiter may be empty
 * @param marker the page begins after this key, or at the start if it is empty
 */
public record Listing(String prefix, String within, String delimiter, String marker, int most) {
    /** Anything that is listed by key. */
    public interface Item {
        String key();
    }

    /** {@code next} is the marker for the next page, if there is one. */
    public record Page<T extends Item>(
            List<T> items, List<String> prefixes, @Nullable String next) {
        /** Null if there is no next page, or if this one ends in a common prefix. */
        public @Nullable T lastBeforeNext() {
            T last = items.isEmpty() ? null : items.get(items.size() - 1);
            return last != null && last.key().equals(next) ? last : null;
        }
    }

    /** The common prefix that stands for the key, or null if it is listed itself. */
    @Nullable
    String commonPrefix(String key) {
        int at = delimiter.isEmpty() || !key.startsWith(prefix) ? -1 : key.indexOf(delimiter, prefix.length());
        return at < 0 ? null : key.substring(0, at + delimiter.length());
    }

    /** {@code from} gives the items from a key on. {@code resumed}, if any, has those that follow one of the marker's own. */
    <T extends Item> Page<T> page(Function<String, Iterator<T>> from, @Nullable Iterator<T> resumed) {
        List<T> items = new ArrayList<>();
        List<String> prefixes = new ArrayList<>();
        String last = null;
        Iterator<T> rest = start(from, resumed);
        while (rest.hasNext()) {
            T item = rest.next();
            if (!item.key().startsWith(within)) {
                break;
            } else if (items.size() + prefixes.size() == most) {
                return new Page<>(items, prefixes, last);
            }
            String common = commonPrefix(item.key());
            if (common == null) {
                items.add(item);
            } else {
                prefixes.add(common);
                rest = past(common, from);
            }
            last = requireNonNullElse(common, item.key());
        }
        return new Page<>(items, prefixes, null);
    }

    private <T> Iterator<T> start(Function<String, Iterator<T>> from, @Nullable Iterator<T> resumed) {
        String common = commonPrefix(marker);
        if (common != null && Keys.ORDER.compare(common, within) >= 0) {
            return past(common, from);
        } else if (common != null && within.startsWith(common)) {
            return Collections.emptyIterator();
        } else if (marker.isEmpty() || Keys.ORDER.compare(marker, within) < 0) {
            return from.apply(within);
        }
        return resumed == null ? from.apply(Keys.after(marker)) : resumed;
    }

    private static <T> Iterator<T> past(String common, Function<String, Iterator<T>> from) {
        String next = Keys.afterAll(common);
        return next == null ? Collections.emptyIterator() : from.apply(next);
    }
}
