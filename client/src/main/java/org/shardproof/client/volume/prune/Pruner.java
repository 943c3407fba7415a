package org.shardproof.client.volume.prune;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.pack.BlobWriter;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.client.volume.store.ProtectedPast;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeState;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.tree.ObjectRecord;

/** Drops the versions that have expired, and frees what no other needs. A kill at any point loses nothing. */
public final class Pruner {
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);
    private static final Duration POLL = Duration.ofSeconds(2);

    /** Writers prune this often, and after at least this many versions, which have left twice as many small packs. */
    private static final Duration INTERVAL = Duration.ofDays(1);

    private static final int VERSIONS_PER_PRUNE = 256;

    /** A prune reads all that is kept, so prunes are spaced for each write to pay for about this many of its reads. */
    private static final int READS_PER_VERSION = 16;

    private static final int FILES_PER_NODE = 64;

    /** A writer leaves a replaced version at least this long to those who are reading it. */
    private static final Duration TIME_TO_READ = Duration.ofHours(1);

    /** {@code problems} names the packs that had to stay since they cannot be read, and the blobbers that missed a commit. */
    public record Result(long versions, long freedBytes, List<String> problems, long noticedBytes) {}

    private final VolumeReader reader;
    private final Committer committer;
    private final Supplier<VolumeWrite> writes;
    private final Set<String> problems = new LinkedHashSet<>();

    public Pruner(VolumeReader reader, Committer committer, Supplier<VolumeWrite> writes) {
        this.reader = reader;
        this.committer = committer;
        this.writes = writes;
    }

    /** {@code keep} is null for the volume's own period. {@code onWait} is told why, if it has to wait for another writer. */
    public Result run(@Nullable Duration keep, Consumer<String> onWait) {
        long before = Room.used(reader.objects().allocation());
        if (!reader.objects().read(Catalog::isMarked)) {
            return new Result(0, 0, List.of(), 0);
        }
        Expiry expiry = new Expiry(
                reader, committer, own -> requireNonNullElse(keep, own), keep == null ? earlierHeads() : List.of());
        long versions = expiry.run();
        Instant deadline = reader.clients().clock().instant().plus(LONGEST_WAIT);
        for (boolean waited = false; ; waited = true) {
            try {
                sweep(false, expiry);
                break;
            } catch (StartAgainException e) {
                if (reader.clients().clock().instant().isAfter(deadline)) {
                    throw e;
                } else if (!waited) {
                    onWait.accept("Waiting for another write or prune to end.");
                }
                Parallel.pause(POLL);
            }
        }
        // Blobbers keep what the latest commit removed, in case it is undone. Another commit lets them delete it.
        recordTime();
        long after = reader.objects().readLatest(tree -> Room.used(tree.allocation()));
        return new Result(
                versions,
                Math.max(0, before - after),
                List.copyOf(problems),
                reader.objects().read(Pruner::noticedBytes));
    }

    /**
     * Whether it is time for {@link #runShare}, and nothing is in the way. No data is moved while a slot is away or being rebuilt,
     * which passes. A lost pack does not pass, and leaves nodes with one copy, so that makes it due sooner.
     */
    public boolean isDue() {
        VolumeState state = reader.current();
        Optional<ObjectRecord> versions = reader.objects().read(tree -> tree.find(ObjectNames.VERSIONS));
        Optional<Instant> last = versions.flatMap(top -> top.attributes().modifiedAt());
        Allocation allocation = reader.objects().allocation();
        Duration interval = SlotStates.hasGaps(allocation)
                ? TIME_TO_READ
                : Collections.min(
                        List.of(INTERVAL, atLeastTimeToRead(state.head().keep())));
        long step = versionsPerPrune(
                versions.map(ObjectRecord::entries).orElse(0L), state.head().root());
        // Writes that change nothing leave the number as it is, and must not each prune again.
        boolean counted = state.number() % step == step - 1
                && last.filter(requireNonNull(state.record()).time()::isBefore).isEmpty();
        boolean due = counted
                || last.filter(time -> time.plus(interval)
                                        .isBefore(reader.clients().clock().instant())
                                && time.plus(interval).isBefore(reader.time()))
                        .isPresent();
        return due
                && allocation.blobberDetails().stream().allMatch(slot -> SlotStates.isSound(slot.state()))
                && reader.objects()
                        .read(tree -> Catalog.leases(tree, reader.time(), false))
                        .isEmpty();
    }

    /** A power of two, so that a longer step ends where a shorter one would have. */
    static long versionsPerPrune(long keptNames, Entry root) {
        long reads = keptNames + root.files() / FILES_PER_NODE + root.size() / BlobWriter.packBytes();
        return Math.max(VERSIONS_PER_PRUNE, Long.highestOneBit(reads / READS_PER_VERSION));
    }

    /** Copies a bounded share of what could be freed. */
    public void runShare(Consumer<String> notices) {
        // First, so that other writers do not begin too, and one that fails is not tried at every write.
        recordTime();
        Expiry expiry = new Expiry(reader, committer, Pruner::atLeastTimeToRead, earlierHeads());
        expiry.run();
        sweep(true, expiry);
        if (problems.contains(Sweep.NEEDED_UNDER_NOTICE)) {
            notices.accept("Warning: " + Sweep.NEEDED_UNDER_NOTICE + ".");
        }
    }

    /** A shorter history or a deleted snapshot counts only once it is older than the protection's period: it may be a thief's. */
    private List<Head> earlierHeads() {
        return reader.past().map(ProtectedPast::heads).orElse(List.of());
    }

    private static long noticedBytes(VerifiedTree tree) {
        return tree.protection().isOn()
                ? tree.protection().notices().stream().mapToLong(Notice::bytes).sum()
                : 0;
    }

    private void sweep(boolean automatic, Expiry expiry) {
        VolumeState state = reader.latest();
        // An automatic prune has just looked, and the lease of a writer that it takes turns with is not in its way.
        if (!automatic) {
            Instant now = reader.time();
            reader.objects().read(tree -> {
                Sweep.requireNoLease(tree, now);
                return tree;
            });
        }
        try {
            new Sweep(reader, state, writes, automatic, problems, expiry.waiting()).run();
        } catch (TooFewShardsException e) {
            if (reader.latest().epoch() != state.epoch()) {
                throw new StartAgainException("another prune is under way");
            }
            throw new ShardproofException(
                    e.code(),
                    "no pack was removed, since a directory of a kept version cannot be read, and may need any of them: "
                            + e.getMessage(),
                    e);
        }
    }

    private void recordTime() {
        problems.addAll(committer
                .run((staging, tree) -> {
                    // A time that differs, or there would be nothing to commit.
                    Instant now = reader.time();
                    Instant time = tree.find(ObjectNames.VERSIONS)
                            .flatMap(top -> top.attributes().modifiedAt())
                            .filter(last -> last.getEpochSecond() == now.getEpochSecond())
                            .map(last -> last.plusNanos(1))
                            .orElse(now);
                    staging.stage(new ObjectChange.Mkdir(ObjectNames.VERSIONS, time.toString()));
                })
                .problems());
    }

    private static Duration atLeastTimeToRead(Duration keep) {
        return Collections.max(List.of(keep, TIME_TO_READ));
    }
}
