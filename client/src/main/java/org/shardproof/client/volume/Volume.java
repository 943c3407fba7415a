package org.shardproof.client.volume;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.index.ChunkIndex;
import org.shardproof.client.volume.pack.BlobCache;
import org.shardproof.client.volume.prune.Pruner;
import org.shardproof.client.volume.prune.Usage;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.client.volume.store.LostHead;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.StartAgainException;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.store.VolumeWrite;
import org.shardproof.client.volume.store.WayBack;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;

/** One operation on a volume, by its owner. */
public final class Volume implements AutoCloseable {
    private static final int ATTEMPTS = 3;

    private final ReadSession session;
    private final VolumeReader reader;
    private final ChunkIndex index;
    private final Consumer<String> notices;

    /** {@code notices} is told, in sentences, of what happens besides the operation itself. */
    public Volume(ReadSession session, VolumeKeys keys, ChunkIndex index, BlobCache cache, Consumer<String> notices) {
        this.session = session;
        this.reader = new VolumeReader(session, keys, cache);
        this.index = index;
        this.notices = notices;
    }

    public VolumeReader reader() {
        return reader;
    }

    void notice(String sentence) {
        notices.accept(sentence);
    }

    WayBack wayBack() {
        return new WayBack(reader, notices);
    }

    /** Makes sure that the allocation is a volume to its nodes too, which an empty one is not. */
    public void mark() {
        convert();
        if (!session.objects().readLatest(Catalog::isMarked)) {
            committer(false).run((staging, tree) -> {
                if (!Catalog.isMarked(tree)) {
                    staging.mark();
                }
            });
        }
    }

    /** For a write without file data. */
    Published edit(Function<VolumeWrite, Published> work) {
        return write(true, bytes -> {}, work);
    }

    /** For a write that may be about to rescue an expired version, or is in a hurry. */
    Published editWithoutPruning(Function<VolumeWrite, Published> work) {
        convert();
        return withAdvice(() -> attempt(false, true, bytes -> {}, work));
    }

    /** For a write that goes back to an earlier version, which is the way on if the latest head is lost. */
    Published recover(Function<VolumeWrite, Published> work) {
        reader.acceptLostHead();
        return editWithoutPruning(write -> {
            LostHead lost = reader.current().lostHead();
            if (lost == null || !lost.resetsState()) {
                return work.apply(write);
            }
            // First, since the new head no longer says which there were. Their pointers are lost with the old one.
            LedgerClient ledger = session.clients().ledger();
            AllocationId id = session.objects().allocation().id();
            ledger.shares(id).stream()
                    .map(entry -> new Input.RevokeShare(
                            id, entry.share().pathHash(), entry.share().clientId()))
                    .forEach(ledger::execute);
            Published published = work.apply(write);
            notices.accept(
                    "A change of snapshots, shares or settings was lost. All shares have ended, the latest"
                            + " snapshots may be missing, and every version is kept until you run 'shardproof allocation keep'.");
            return published;
        });
    }

    /**
     * Converts the allocation if need be, prunes if that is due, and runs a write. One that is {@code repeatable} is run again
     * if a prune or a slow blobber spoils it. {@code done} is told of files' bytes, and takes them back before another try.
     */
    public <T> T write(boolean repeatable, LongConsumer done, Function<VolumeWrite, T> work) {
        convert();
        reader.current();
        pruneShare(new ReentrantLock(), Pruner::isDue);
        return withAdvice(() -> attempt(false, repeatable, done, work));
    }

    /** A repeatable write that takes no longer for a long history: it neither prunes, nor works out what would free room. */
    public <T> T writeAtOnce(Function<VolumeWrite, T> work) {
        convert();
        return attempt(false, true, bytes -> {}, work);
    }

    public boolean isPruneDue() {
        return pruner(new ReentrantLock()).isDue();
    }

    /** The prune that is due, beside a writer who holds {@code turn} for each write. Neither then spoils the other's work. */
    public void pruneBeside(Lock turn) {
        pruneShare(turn, pruner -> true);
    }

    /** Makes a volume of what version 0.1.0 stored, or finishes that. Returns whether there was anything to do. */
    public boolean convert() {
        // Later versions are about to come back, and a write would be on top of an older one.
        ShardproofException.require(
                !session.objects().allocation().restoring(), ErrorCode.CONFLICT, Allocation.RESTORING_ADVICE);
        session.objects().allocation().checkNotCancelled();
        // Even a removal adds a version.
        ShardproofException.require(
                session.objects().allocation().funding().state() != Allocation.State.EXPIRED,
                ErrorCode.ALLOCATION_EXPIRED,
                Allocation.EXPIRED_ADVICE);
        if (session.objects().read(Catalog::unconverted).isEmpty()) {
            return false;
        }
        new Conversion(reader, committer(true), notices).run(work -> attempt(true, true, bytes -> {}, work));
        reader.latest();
        return true;
    }

    /** {@code keep} is null for the volume's own period. */
    public Pruner.Result prune(@Nullable Duration keep) {
        convert();
        return pruner(new ReentrantLock()).run(keep, notices);
    }

    /** Ends its session. */
    @Override
    public void close() {
        session.close();
    }

    private <T> T attempt(boolean converting, boolean repeatable, LongConsumer done, Function<VolumeWrite, T> work) {
        for (int attempt = 1; ; attempt++) {
            AtomicLong reported = new AtomicLong();
            LongConsumer counted = bytes -> {
                reported.addAndGet(bytes);
                done.accept(bytes);
            };
            try (VolumeWrite write = new VolumeWrite(reader, committer(converting), index, attempt > 1, counted)) {
                if (attempt > 1 || !repeatable) {
                    write.holdLease();
                }
                return run(work, write);
            } catch (StartAgainException e) {
                if (!repeatable || attempt == ATTEMPTS) {
                    throw e;
                }
                done.accept(-reported.get());
                reader.latest();
                if (!converting) {
                    convert();
                }
            }
        }
    }

    private static <T> T run(Function<VolumeWrite, T> work, VolumeWrite write) {
        try {
            return work.apply(write);
        } catch (TooFewShardsException e) {
            write.checkNotPruned();
            throw e;
        }
    }

    /** The write does not depend on it. */
    private void pruneShare(Lock turn, Predicate<Pruner> isDue) {
        try {
            Pruner pruner = pruner(turn);
            if (isDue.test(pruner)) {
                pruner.runShare(notices);
            }
        } catch (StartAgainException e) {
            reader.latest();
        } catch (ShardproofException e) {
            notices.accept("History was not pruned: " + e.getMessage() + ".");
        }
    }

    private <T> T withAdvice(Supplier<T> write) {
        try {
            return write.get();
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.MAX_ALLOCATION_SIZE ? withAdvice(e) : e;
        }
    }

    private ShardproofException withAdvice(ShardproofException full) {
        try {
            return new ShardproofException(
                    full.code(),
                    full.getMessage() + ": "
                            + Usage.of(reader)
                                    .advice(reader.objects().allocation().id()),
                    full);
        } catch (ShardproofException e) {
            full.addSuppressed(e);
            return full;
        }
    }

    private Pruner pruner(Lock turn) {
        return new Pruner(reader, committer(false), () -> {
            VolumeWrite write = new VolumeWrite(reader, committer(false), index, false, bytes -> {});
            write.takeNoLease();
            write.takeTurn(turn);
            return write;
        });
    }

    private Committer committer(boolean converting) {
        return new Committer(session.objects(), session.clients(), converting);
    }
}
