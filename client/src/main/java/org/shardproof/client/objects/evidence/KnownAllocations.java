package org.shardproof.client.objects.evidence;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.UnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.Transaction;

/**
 * A client's memory of its allocations, with a file for each if it has a folder. A file that cannot be read or written stops no
 * read: the blobbers are then asked again. Safe for many threads.
 */
public final class KnownAllocations {
    private static final Logger LOG = Logger.getLogger(KnownAllocations.class.getName());
    private static final String SUFFIX = ".json";

    private final @Nullable Path folder;

    /** Those that are in no file. */
    private final Map<AllocationId, KnownAllocation> unsaved = new ConcurrentHashMap<>();

    private final Lock changing = new ReentrantLock();

    public KnownAllocations(@Nullable Path folder) {
        this.folder = folder;
    }

    public Optional<KnownAllocation> find(AllocationId id) {
        return Optional.ofNullable(unsaved.get(id)).or(() -> fileOf(id).flatMap(KnownAllocations::read));
    }

    /** Oldest first. */
    public List<KnownAllocation> all() {
        Set<AllocationId> ids = new HashSet<>(unsaved.keySet());
        if (folder != null && Files.isDirectory(folder)) {
            try (Stream<Path> files = Files.list(folder)) {
                files.forEach(file -> ids.add(
                        new AllocationId(String.valueOf(file.getFileName()).replace(SUFFIX, ""))));
            } catch (IOException e) {
                throw ShardproofException.io("list " + folder, e);
            }
        }
        return ids.stream()
                .flatMap(id -> find(id).stream())
                .sorted(Comparator.comparingLong(KnownAllocation::created)
                        .thenComparingLong(KnownAllocation::nonce)
                        .thenComparingInt(known -> known.earlier().size()))
                .toList();
    }

    /** Oldest first. */
    public List<KnownAllocation> ownedBy(String ownerId) {
        return all().stream().filter(known -> known.ownerId().equals(ownerId)).toList();
    }

    /** Where the allocation's record of checks is kept, if anywhere. */
    public @Nullable Path checksOf(AllocationId id) {
        return folder == null ? null : folder.resolve(id.hex() + ".checks");
    }

    /** Takes the blobbers and the version of the owner's own allocation, unless a later version has been seen. */
    public void remember(Allocation allocation) {
        remember(allocation, known -> known);
    }

    /** The same, from a ledger that has turned out to be current since its start. */
    public void confirm(Allocation allocation) {
        remember(allocation, known -> known.confirming(allocation.ledgerStarted()));
    }

    /** Takes the blobbers of a roster that has been checked. */
    public void remember(AllocationEvidence evidence) {
        change(evidence.request(), known -> known.with(evidence.roster().blobbers(), known.seen()));
    }

    private void remember(Allocation allocation, UnaryOperator<KnownAllocation> more) {
        Transaction request = allocation.request();
        AllocationVersion version = allocation.version();
        if (allocation.finalized()) {
            forget(allocation.id());
        } else if (request != null && AllocationId.of(request.hash()).equals(allocation.id())) {
            change(request, known -> {
                // A version that the ledger made up would shut out every real one.
                boolean isLatest = version.position().equals(known.seen())
                        || (version.position().isAfter(known.seen())
                                && allocation.owner().signed(version));
                return isLatest ? more.apply(known.with(allocation.parties(), version.position())) : known;
            });
        }
    }

    private void change(Transaction request, UnaryOperator<KnownAllocation> change) {
        changing.lock();
        try {
            KnownAllocation before = find(AllocationId.of(request.hash())).orElseGet(() -> KnownAllocation.of(request));
            KnownAllocation after = change.apply(before);
            if (!after.equals(before)) {
                unsaved.put(after.id(), after);
                fileOf(after.id()).ifPresent(file -> save(file, after));
            }
        } finally {
            changing.unlock();
        }
    }

    private void save(Path file, KnownAllocation known) {
        try {
            DurableFiles.write(file, Json.bytes(known));
            unsaved.remove(known.id());
        } catch (IOException e) {
            LOG.log(Level.FINE, "it is kept for as long as this process runs", e);
        }
    }

    private void forget(AllocationId id) {
        unsaved.remove(id);
        try {
            Optional<Path> file = fileOf(id);
            if (file.isPresent()) {
                Files.deleteIfExists(file.get());
            }
        } catch (IOException e) {
            LOG.log(Level.FINE, "the next command tries again", e);
        }
    }

    private Optional<Path> fileOf(AllocationId id) {
        return Optional.ofNullable(folder)
                .filter(any -> id.isWellFormed())
                .map(within -> within.resolve(id.hex() + SUFFIX));
    }

    private static Optional<KnownAllocation> read(Path file) {
        try {
            return Optional.of(Json.parse(file, KnownAllocation.class))
                    .filter(known -> known.format() == KnownAllocation.FORMAT);
        } catch (ShardproofException e) {
            return Optional.empty();
        }
    }
}
