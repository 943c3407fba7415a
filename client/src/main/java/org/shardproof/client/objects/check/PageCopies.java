package org.shardproof.client.objects.check;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.verify.PageStore;

/**
 * The copies of a record of checks: in the home, if there is one, and on each blobber. A copy that fails stops nothing, and is
 * not asked again.
 */
final class PageCopies {
    private final @Nullable PageStore home;
    private final Parallel parallel;

    /** What each copy that works has, with the home's first. */
    private final Map<PageStore, Set<Hash>> held = new LinkedHashMap<>();

    /** The pages that make up the record, with their sizes. */
    private final Map<Hash, Integer> current = new LinkedHashMap<>();

    /** Those that no copy has yet. */
    private final Map<Hash, byte[]> unwritten = new HashMap<>();

    private final Set<Hash> replaced = new HashSet<>();
    private String failure = "";

    PageCopies(@Nullable PageStore home, List<? extends PageStore> blobbers, Parallel parallel) {
        this.home = home;
        this.parallel = parallel;
        List<PageStore> all =
                Stream.concat(Stream.ofNullable(home), blobbers.stream()).toList();
        Parallel.Results<PageStore, List<Hash>> listed = parallel.each(all, PageStore::list);
        listed.values().forEach((copy, names) -> held.put(copy, new LinkedHashSet<>(names)));
        listed.failures().forEach(this::giveUp);
    }

    /** Hands over each page that any copy has. {@code reader} says whether it is the owner's. Others are left alone. */
    void readAll(Predicate<byte[]> reader) {
        for (PageStore copy : List.copyOf(held.keySet())) {
            for (Hash name : List.copyOf(held.getOrDefault(copy, Set.of()))) {
                boolean known = current.containsKey(name)
                        || read(copy, name)
                                .filter(page -> take(name, page, reader))
                                .isPresent();
                if (!known && !copy.equals(home)) {
                    // A blobber could list any number of pages that it made up.
                    break;
                }
            }
        }
    }

    Set<Hash> pages() {
        return Set.copyOf(current.keySet());
    }

    long bytes() {
        return current.values().stream().mapToLong(Integer::longValue).sum();
    }

    /** It is in the home when this returns, if that can be written. */
    Hash add(byte[] page) {
        Hash name = PageStore.nameOf(page);
        current.put(name, page.length);
        if (!keepAtHome(name, page)) {
            unwritten.put(name, page);
        }
        return name;
    }

    /** For pages of which later ones have everything. */
    void drop(Collection<Hash> names) {
        names.forEach(current::remove);
        names.forEach(unwritten::remove);
        replaced.addAll(names);
        if (home != null) {
            attempt(home, this::removeReplaced);
        }
    }

    /** Brings every blobber's copy up to date. Returns why no copy has the record, or nothing if one does. */
    Optional<String> spread() {
        for (Hash name : current.keySet()) {
            List<PageStore> lacking =
                    held.keySet().stream().filter(copy -> !has(copy, name)).toList();
            Optional<byte[]> page = lacking.isEmpty() ? Optional.empty() : find(name);
            page.ifPresent(bytes ->
                    parallel.each(lacking, copy -> send(copy, bytes)).failures().forEach(this::giveUp));
        }
        List<PageStore> whole = held.keySet().stream()
                .filter(copy -> namesIn(copy).containsAll(current.keySet()))
                .toList();
        parallel.each(whole, this::removeReplaced);
        return whole.isEmpty() ? Optional.of(failure) : Optional.empty();
    }

    private boolean take(Hash name, byte[] page, Predicate<byte[]> reader) {
        if (!reader.test(page)) {
            return false;
        }
        current.put(name, page.length);
        keepAtHome(name, page);
        return true;
    }

    private boolean keepAtHome(Hash name, byte[] page) {
        return home != null && (has(home, name) || attempt(home, copy -> send(copy, page)));
    }

    private Optional<byte[]> find(Hash name) {
        return Optional.ofNullable(unwritten.get(name))
                .or(() -> List.copyOf(held.keySet()).stream()
                        .flatMap(copy -> read(copy, name).stream())
                        .findFirst());
    }

    private Optional<byte[]> read(PageStore copy, Hash name) {
        if (!has(copy, name)) {
            return Optional.empty();
        }
        try {
            Optional<byte[]> page = ShardproofException.ifFound(() -> copy.read(name))
                    .filter(bytes -> PageStore.nameOf(bytes).equals(name));
            if (page.isEmpty()) {
                namesIn(copy).remove(name);
            }
            return page;
        } catch (ShardproofException e) {
            giveUp(copy, e);
            return Optional.empty();
        }
    }

    /** Replaced pages go last, unless a blobber has no room beside them. */
    private boolean send(PageStore copy, byte[] page) {
        try {
            copy.add(page);
        } catch (ShardproofException e) {
            if (e.code() != ErrorCode.LIMIT_EXCEEDED) {
                throw e;
            }
            removeReplaced(copy);
            copy.add(page);
        }
        return namesIn(copy).add(PageStore.nameOf(page));
    }

    private boolean removeReplaced(PageStore copy) {
        copy.remove(namesIn(copy).stream().filter(replaced::contains).toList());
        return namesIn(copy).removeAll(replaced);
    }

    private boolean attempt(PageStore copy, Consumer<PageStore> change) {
        try {
            if (held.containsKey(copy)) {
                change.accept(copy);
            }
        } catch (ShardproofException e) {
            giveUp(copy, e);
        }
        return held.containsKey(copy);
    }

    private boolean has(PageStore copy, Hash name) {
        return held.getOrDefault(copy, Set.of()).contains(name);
    }

    private Set<Hash> namesIn(PageStore copy) {
        return Objects.requireNonNull(held.get(copy));
    }

    private void giveUp(PageStore copy, ShardproofException cause) {
        held.remove(copy);
        failure = failure.isEmpty() ? String.valueOf(cause.getMessage()) : failure;
    }
}
