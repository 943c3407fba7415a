package org.shardproof.client.objects.read;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.node.Pace;
import org.shardproof.client.objects.ArrayPool;
import org.shardproof.client.objects.LedgerRecords;
import org.shardproof.client.objects.RecordSource;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.erasure.Striping;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * Streams chosen slots of a file from any d slots whose blocks match their roots. A download asks for the data slots
 * and a rebuild for the lost one. A slot that has failed is asked last from then on. A healthy primary is asked first,
 * since it has everything.
 */
public final class ShardReader {
    private static final int WINDOWS_AHEAD = 2;
    private static final int SMALL_READ_BLOCKS = 4;

    /** The ledger would refuse a report of more bad blocks. */
    private static final int BLOCKS_PER_REQUEST = SampleTask.MAX_BLOCKS;

    private static final Duration DOWNLOAD_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration BACKOFF_AFTER_TIMEOUT = Duration.ofMinutes(1);

    private static final Set<ErrorCode> DAMAGE = Set.of(ErrorCode.CORRUPT_DATA, ErrorCode.SHARD_MISSING);
    private static final Set<ErrorCode> REFUSALS = Set.of(ErrorCode.INVALID_AUTHTICKET, ErrorCode.INSUFFICIENT_BALANCE);

    /** Takes the next {@code length} bytes of each wanted slot. The arrays are used again afterwards. */
    public interface Sink {
        void accept(byte[][] shards, int length) throws IOException;
    }

    private record Fault(RemotePath object, ShardproofException failure, Instant when) {}

    private volatile Allocation allocation;
    private final ShardSource source;
    private final Parallel parallel;
    private final Clock clock;
    private final boolean hedged;
    private final Pace pace;
    private final HedgedReads hedgedReads;
    private final ArrayPool arrays;
    private final Map<Integer, Input.ReportBadBlocks> reports = new ConcurrentHashMap<>();
    private final Map<Integer, Fault> faults = new ConcurrentHashMap<>();

    /** {@code hedged} takes whichever slots answer first, at the price of some blocks that are fetched in vain. */
    public ShardReader(Allocation allocation, ShardSource source, Parallel parallel, Clock clock, boolean hedged) {
        this(allocation, source, parallel, clock, hedged, Pace.UNLIMITED);
    }

    private ShardReader(
            Allocation allocation, ShardSource source, Parallel parallel, Clock clock, boolean hedged, Pace pace) {
        this.pace = pace;
        this.hedged = hedged;
        this.hedgedReads = new HedgedReads(parallel);
        this.arrays = new ArrayPool(2 * WINDOWS_AHEAD * allocation.layout().slots());
        this.allocation = allocation;
        this.source = source;
        this.parallel = parallel;
        this.clock = clock;
    }

    /** Reads from the blobbers that hold the allocation's slots. Only the holder of a share has a ticket. */
    public static ShardReader of(Allocation allocation, NodeClients clients, String ticket) {
        return of(allocation, clients, new LedgerRecords(clients.ledger(), allocation.id(), ticket), ticket);
    }

    static ShardReader of(Allocation allocation, NodeClients clients, RecordSource records, String ticket) {
        return new ShardReader(
                allocation,
                new BlobberShardSource(
                        allocation,
                        clients,
                        records,
                        ticket,
                        blocks -> allocation.hasPrimary()
                                ? DOWNLOAD_TIMEOUT
                                : BlobberClient.timeoutFor(DOWNLOAD_TIMEOUT, blocks)),
                clients.parallel(),
                clients.clock(),
                false,
                clients.pace());
    }

    /** Keeps to the blobbers that {@code allocation} names. */
    @SuppressWarnings("UnnecessaryMethodReference") // It leaves out the source's other method.
    public static ShardReader forRebuild(Allocation allocation, NodeClients clients, Duration blockTimeout) {
        BlobberShardSource source = new BlobberShardSource(
                allocation,
                clients,
                new LedgerRecords(clients.ledger(), allocation.id(), ""),
                "",
                blockTimeout::multipliedBy);
        return new ShardReader(allocation, source::blocks, clients.parallel(), clients.clock(), true);
    }

    /** Reads from block {@code from} up to block {@code blocks}. */
    public void read(ObjectRecord file, int[] wanted, long from, long blocks, Sink sink) throws IOException {
        Deque<Future<List<Window>>> ahead = new ArrayDeque<>();
        AtomicLong next = new AtomicLong(from);
        try (WindowSizer windows = new WindowSizer(allocation.layout(), allocation.hasPrimary(), clock)) {
            Runnable ask = () -> {
                while (next.get() < blocks && ahead.size() < WINDOWS_AHEAD) {
                    int count = (int) Math.min(Math.min(windows.next(), paced()), blocks - next.get());
                    long first = next.getAndAdd(count);
                    ahead.add(parallel.startOrRun(() -> fetch(file, wanted, first, count)));
                }
            };
            for (ask.run(); !ahead.isEmpty(); ask.run()) {
                List<Window> arrived = Parallel.await(ahead.remove());
                // One more window keeps a core from idling during the sink's turn, where the heap has shown room.
                if (windows.hasGrown()) {
                    ask.run();
                }
                for (Window window : arrived) {
                    sink.accept(window.shards(), window.length());
                    arrays.giveBack(window.shards());
                }
            }
        }
    }

    /** Like {@link #read}, in as few requests as can be. For a caller that sizes its reads, and reads ahead, itself. */
    void readAtOnce(ObjectRecord file, int[] wanted, long from, long blocks, Sink sink) throws IOException {
        int most = Math.max(
                1,
                Math.min(
                        paced(),
                        BLOCKS_PER_REQUEST
                                / (allocation.hasPrimary() ? allocation.layout().data() : 1)));
        for (long first = from; first < blocks; first += most) {
            for (Window window : fetch(file, wanted, first, (int) Math.min(most, blocks - first))) {
                sink.accept(window.shards(), window.length());
                arrays.giveBack(window.shards());
            }
        }
    }

    /** Whether as many slots as a write needs have the object, going by the ledger and by each shard's last block. */
    public boolean isHeldByQuorum(ObjectRecord file) {
        List<Integer> holders = ranked(new int[0]).stream()
                .filter(slot ->
                        !allocation.slot(slot).gaps().contains(file.roots(slot).validationRoot()))
                .toList();
        int quorum = allocation.writeQuorum();
        long last = Limits.blocks(file.size()) - 1;
        return holders.size() >= quorum
                && hedgedReads
                                .runInOrder(holders, quorum, slot -> verified(file, slot, last, 1))
                                .values()
                                .size()
                        >= quorum;
    }

    /** The latest failure of each slot that had one, worked around or not. */
    public List<String> problems() {
        return problems(object -> false);
    }

    /** It is no failure to lack an object that is {@code gone} from the allocation. */
    List<String> problems(Predicate<RemotePath> gone) {
        return new TreeMap<>(faults)
                .values().stream()
                        .filter(fault -> fault.failure().code() != ErrorCode.NOT_FOUND || !gone.test(fault.object()))
                        .map(fault -> fault.failure().getMessage())
                        .toList();
    }

    /** For each slot that the ledger takes for healthy, the first blocks that it served wrongly or had lost. */
    public List<Input.ReportBadBlocks> reports() {
        return List.copyOf(reports.values());
    }

    /** Whether a slot that the ledger takes for healthy last failed without saying anything of its data. */
    public boolean missedAHealthySlot() {
        return faults.entrySet().stream()
                .anyMatch(fault -> allocation.slot(fault.getKey()).state() == SlotState.HEALTHY
                        && !DAMAGE.contains(fault.getValue().failure().code())
                        && fault.getValue().failure().code() != ErrorCode.NOT_FOUND);
    }

    /** Whether a slot has failed in a way that may pass. */
    boolean sawOutage() {
        return faults.values().stream().map(Fault::failure).anyMatch(ShardReader::isOutage);
    }

    static boolean isOutage(ShardproofException failure) {
        return failure.code() == ErrorCode.UNAVAILABLE || failure.code() == ErrorCode.TIMED_OUT;
    }

    private int paced() {
        return pace.mostBlocks(allocation.layout().data());
    }

    private List<Window> fetch(ObjectRecord file, int[] wanted, long first, int count) {
        Allocation asked = allocation;
        Layout layout = asked.layout();
        pace.take(layout.data() * RangeProof.length(file.size(), first, count));
        boolean primaryFirst = allocation.hasPrimary() && rank(Layout.PRIMARY, wanted) < 2;
        Optional<Window> whole = primaryFirst ? fromPrimary(file, wanted, first, count) : Optional.empty();
        if (whole.isPresent()) {
            return List.of(whole.get());
        }
        Parallel.Results<Integer, byte[]> got = gather(file, wanted, first, count);
        if (got.values().size() >= layout.data()) {
            return List.of(Window.decode(layout, got.values(), wanted, arrays));
        }
        whole = allocation.hasPrimary() && !primaryFirst ? fromPrimary(file, wanted, first, count) : Optional.empty();
        if (whole.isPresent()) {
            return List.of(whole.get());
        }
        Optional.ofNullable(faults.get(Layout.PRIMARY))
                .ifPresent(fault -> got.failures().put(Layout.PRIMARY, fault.failure()));
        long corrupt = got.failures().values().stream()
                .filter(failure -> failure.code() == ErrorCode.CORRUPT_DATA)
                .count();
        boolean primaryCorrupt = Optional.ofNullable(got.failures().get(Layout.PRIMARY))
                .filter(failure -> failure.code() == ErrorCode.CORRUPT_DATA)
                .isPresent();
        if (count > 1 && (primaryCorrupt || got.values().size() + corrupt >= layout.data())) {
            // One bad block spoils a slot's whole window, yet each block may still have d sound slots.
            return LongStream.range(first, first + count)
                    .boxed()
                    .flatMap(block -> fetch(file, wanted, block, 1).stream())
                    .toList();
        }
        if (followsMoves(asked)) {
            return fetch(file, wanted, first, count);
        }
        // If more slots than parity covers refuse this reader, no blobber's return would help. A rebuild is never
        // refused so.
        List<ShardproofException> refusals = got.failures().values().stream()
                .filter(e -> REFUSALS.contains(e.code()))
                .toList();
        if (!hedged && refusals.size() > allocation.parityShards()) {
            throw refusals.get(0);
        }
        String missing = new TreeMap<>(got.failures())
                .entrySet().stream()
                        .map(failure -> "slot " + failure.getKey() + " ("
                                + failure.getValue().getMessage() + ")")
                        .collect(Collectors.joining(", "));
        throw new TooFewShardsException(
                file.path(),
                "it needs " + layout.data() + " of " + layout.slots() + " slots, and is missing " + missing,
                outlook(got.failures(), count));
    }

    /** Slots may move during a long operation. Returns whether any has other holders now than in {@code asked}. */
    private synchronized boolean followsMoves(Allocation asked) {
        if (allocation.equals(asked)) {
            source.followMoves().ifPresent(moved -> {
                allocation = moved;
                faults.clear();
            });
        }
        return !allocation.equals(asked);
    }

    private TooFewShardsException.Outlook outlook(Map<Integer, ShardproofException> failures, int blocks) {
        Map<Integer, ShardproofException> certain = new HashMap<>(failures);
        certain.values().removeIf(FormerHolderAwayException.class::isInstance);
        if (isLoss(certain, blocks)) {
            return TooFewShardsException.Outlook.LOST;
        }
        return isLoss(failures, blocks) ? TooFewShardsException.Outlook.GIVEN_UP : TooFewShardsException.Outlook.OUTAGE;
    }

    /** Whether more slots than parity covers have answered, and lack the data. A corrupt window may have but one bad block. */
    private boolean isLoss(Map<Integer, ShardproofException> failures, int blocks) {
        List<Integer> lacking = failures.entrySet().stream()
                .filter(failure -> failure.getValue().code() == ErrorCode.SHARD_MISSING
                        || (failure.getValue().code() == ErrorCode.CORRUPT_DATA && blocks == 1))
                .map(Map.Entry::getKey)
                .toList();
        return lacking.stream().filter(slot -> slot != Layout.PRIMARY).count() > allocation.parityShards()
                && (!allocation.hasPrimary() || lacking.contains(Layout.PRIMARY));
    }

    private Optional<Window> fromPrimary(ObjectRecord file, int[] wanted, long first, int count) {
        Layout layout = allocation.layout();
        long firstBlock = first * layout.data();
        byte[][] shards;
        try {
            shards = Striping.split(layout, verified(file, Layout.PRIMARY, firstBlock, (int)
                    Math.min((long) count * layout.data(), file.blocks(Layout.PRIMARY) - firstBlock)));
        } catch (ShardproofException noted) {
            return Optional.empty();
        }
        if (Arrays.stream(wanted).anyMatch(slot -> slot >= layout.data())) {
            ReedSolomon.of(layout).encode(shards, 0, shards[0].length);
        }
        return Optional.of(new Window(shards, shards[0].length));
    }

    /** Asks as many slots as are still needed, until d have answered well or none is left. */
    private Parallel.Results<Integer, byte[]> gather(ObjectRecord file, int[] wanted, long first, int count) {
        Layout layout = allocation.layout();
        List<Integer> candidates = ranked(wanted);
        if (hedged) {
            return hedgedReads.run(candidates, layout.data(), slot -> verified(file, slot, first, count));
        } else if (count <= SMALL_READ_BLOCKS) {
            return hedgedReads.runInOrder(candidates, layout.data(), slot -> verified(file, slot, first, count));
        }
        Parallel.Results<Integer, byte[]> all = new Parallel.Results<>(new HashMap<>(), new HashMap<>());
        int asked = 0;
        while (all.values().size() < layout.data() && asked < candidates.size()) {
            int until = Math.min(
                    candidates.size(), asked + layout.data() - all.values().size());
            Parallel.Results<Integer, byte[]> some =
                    parallel.each(candidates.subList(asked, until), slot -> verified(file, slot, first, count));
            all.values().putAll(some.values());
            all.failures().putAll(some.failures());
            asked = until;
        }
        return all;
    }

    private List<Integer> ranked(int[] wanted) {
        Map<Integer, List<Integer>> byRank = IntStream.range(
                        0, allocation.layout().slots())
                .boxed()
                .collect(Collectors.groupingBy(slot -> rank(slot, wanted), TreeMap::new, Collectors.toList()));
        return byRank.values().stream().flatMap(List::stream).toList();
    }

    private int rank(int slot, int[] wanted) {
        if (faults.containsKey(slot) || hedgedReads.isUnanswered(slot)) {
            return 3;
        } else if (allocation.slot(slot).state() != SlotState.HEALTHY) {
            return 2;
        }
        return Arrays.stream(wanted).anyMatch(one -> one == slot) ? 0 : 1;
    }

    private byte[] verified(ObjectRecord file, int slot, long first, int count) {
        Fault last = faults.get(slot);
        if (last != null
                && last.failure().code() == ErrorCode.TIMED_OUT
                && clock.instant().isBefore(last.when().plus(BACKOFF_AFTER_TIMEOUT))) {
            throw last.failure();
        }
        try {
            long length = RangeProof.length(file.size(slot), first, count);
            RangeProof proof = source.blocks(file, slot, first, count, arrays.take((int) Math.max(0, length)));
            if (!proof.proves(file.roots(slot).validationRoot(), file.size(slot), first, count)) {
                throw new ShardproofException(
                        ErrorCode.CORRUPT_DATA,
                        allocation.slot(slot).name() + ": sent blocks that do not match their root");
            }
            return proof.data();
        } catch (ShardproofException e) {
            faults.put(slot, new Fault(file.path(), e, clock.instant()));
            if (DAMAGE.contains(e.code()) && allocation.slot(slot).state() == SlotState.HEALTHY) {
                reports.putIfAbsent(
                        slot,
                        new Input.ReportBadBlocks(
                                allocation.id(), slot, file.path().lookupHash(allocation.id()), first, count));
            }
            throw e;
        }
    }
}
