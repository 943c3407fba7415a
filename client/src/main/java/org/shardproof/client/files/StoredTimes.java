package org.shardproof.client.files;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.stream.Collectors;
import org.shardproof.client.objects.LruCache;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.PagedRef;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeNode;

/** When objects were written. Only blobbers keep that, and a rebuild dates them anew, so the one that has held its slot longest is asked. */
final class StoredTimes {
    private static final int PAGE = 1000;

    private final ReadSession session;
    private final Queue<Allocation.Slot> sources;
    private final LruCache<RemotePath, Map<String, Long>> directories =
            new LruCache<>(2L * Limits.DIRECTORY_ENTRIES, times -> 1 + times.size());

    StoredTimes(ReadSession session) {
        this.session = session;
        this.sources = session.objects().allocation().blobberDetails().stream()
                .filter(slot -> slot.state() == SlotState.HEALTHY || slot.state() == SlotState.VERIFYING)
                .sorted(Comparator.comparingLong(Allocation.Slot::heldSince))
                .collect(Collectors.toCollection(ArrayDeque::new));
    }

    Optional<Instant> of(RemotePath file) {
        Map<String, Long> times = directories.get(file.parent());
        if (times == null) {
            times = fetch(file.parent());
            directories.put(file.parent(), times);
        }
        return Optional.ofNullable(times.get(file.name())).map(Instant::ofEpochSecond);
    }

    /** Empty if no blobber answers. */
    private Map<String, Long> fetch(RemotePath directory) {
        while (!sources.isEmpty()) {
            try {
                return fetch(directory, sources.element());
            } catch (ShardproofException e) {
                if (e.code() == ErrorCode.NOT_FOUND) {
                    // It has just been removed.
                    break;
                }
                sources.remove();
            }
        }
        return Map.of();
    }

    private Map<String, Long> fetch(RemotePath directory, Allocation.Slot slot) {
        Map<String, Long> times = new HashMap<>();
        long latest = session.objects().allocation().version().timestamp()
                + Duration.ofDays(1).toSeconds();
        RemotePath after = new RemotePath("");
        for (int pages = 0; pages <= Limits.DIRECTORY_ENTRIES / PAGE; pages++) {
            List<PagedRef> page = session.clients()
                    .blobber(session.objects().allocation(), slot)
                    .refs(directory, new RefsQuery(false, TreeNode.FILE, directory.level() + 1L, PAGE, after, 0, 0), "")
                    .refs();
            page.stream()
                    .filter(file -> file.updatedAt() > 0 && file.updatedAt() <= latest)
                    .forEach(file -> times.put(file.name(), file.updatedAt()));
            if (page.size() < PAGE) {
                break;
            }
            after = page.get(PAGE - 1).path();
        }
        return times;
    }
}
