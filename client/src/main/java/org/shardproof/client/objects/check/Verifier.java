package org.shardproof.client.objects.check;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.RecordSpool;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.core.Limits;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.verify.Probe;

/** One run of {@code verify}, over stored objects. It writes what it has checked to the record as it goes, and resumes from there. */
public final class Verifier {
    /** So long after an interrupted run was last at work, the same command resumes it. A weekly job is within that. */
    private static final Duration RESUMABLE = Duration.ofDays(8);

    private static final Duration SAVE_EVERY = Duration.ofSeconds(1);
    private static final Duration REFRESH_EVERY = Duration.ofMinutes(1);
    private static final int SPOOLED = 1000;

    /** The table's columns: the last pass in which an object was listed, and its place in {@code verdicts}, from 1. */
    private static final int LISTED = 0;

    private static final int VERDICT = 1;

    /** As in {@link CheckRun}. */
    public record Task(CheckRun.Kind kind, double percent, String scope) {}

    /** Counts the bytes of shards in all slots. */
    public interface Progress {
        void expect(long bytes);

        void done(long bytes);
    }

    /**
     * What a run has come to.
     *
     * @param objects how many are checked, with {@code bytes} in all their shards
     * @param resumed how many of those bytes an interrupted run had checked
     * @param repairs a sentence for each damaged slot
     */
    public record Summary(
            CheckRun run, long objects, long bytes, long resumed, List<NotChecked> notChecked, List<String> repairs) {}

    private final ObjectTree objects;
    private final Clock clock;
    private final CheckRecord record;
    private final Task task;
    private final Progress progress;
    private final RepairRequests repairs;
    private final Holders holders;
    private final String id = UUID.randomUUID().toString();
    private final Instant started;
    private final @Nullable CheckRun interrupted;
    private final ObjectTable table = new ObjectTable(VERDICT + 1);

    /** Each different set of faults that an object has had. There are few, however many objects have them. */
    private final List<List<Fault>> verdicts = new ArrayList<>();

    private final List<Stretch> batch = new ArrayList<>();
    private long batchBytes;

    /** Of the objects of which only some stretches are checked: when that began, and the first fault of each slot. */
    private record Begun(Instant time, Map<Integer, Fault> faults) {}

    private final Map<ObjectKey, Begun> begun = new HashMap<>();
    private final Set<ObjectKey> gone = new HashSet<>();
    private CheckRun.@Nullable Place place;
    private Instant saved;
    private Instant refreshed;
    private boolean overtaken;
    private int pass;
    private long checked;
    private long bytes;
    private long resumed;

    public Verifier(ReadSession session, CheckRecord record, Task task, Progress progress) {
        this.objects = session.objects();
        this.clock = session.clients().clock();
        this.record = record;
        this.task = task;
        this.progress = progress;
        this.repairs = new RepairRequests(objects, session.clients());
        this.holders = new Holders(objects, session.clients(), task.kind(), repairs);
        this.started = now();
        this.saved = started;
        this.refreshed = started;
        this.interrupted = record.runs().stream()
                .filter(run -> task.equals(new Task(run.kind(), run.percent(), run.scope()))
                        && !run.ended().isAfter(started))
                .reduce((earlier, later) -> later)
                .filter(run -> !run.complete() && run.ended().plus(RESUMABLE).isAfter(started))
                .orElse(null);
    }

    /**
     * Checks the objects that {@code lister} hands over, in any order and however often. Returns false if some were removed
     * meanwhile. The caller may then list what has taken their place, and what is checked already is passed over.
     */
    public boolean check(Consumer<Consumer<ObjectRecord>> lister) {
        pass++;
        overtaken = false;
        try (RecordSpool due = new RecordSpool(SPOOLED)) {
            Selection selection = list(lister, due);
            progress.expect(selection.bytes());
            AtomicLong beyond = new AtomicLong(-selection.bytes());
            due.forEachBatch(some -> some.forEach(object -> {
                Stretch whole = Stretch.whole(object, ObjectKey.of(object));
                long size = whole.bytes(objects.allocation());
                if (selection.takes(record.passedAt(whole.key(), task.kind()), size)) {
                    progress.expect(Math.max(0, Math.min(size, beyond.addAndGet(size))));
                    enqueue(whole);
                }
            }));
            checkBatch();
        }
        return !overtaken;
    }

    /** Empty if this run has not checked the object. One that is sound has no faults. */
    public Optional<List<Fault>> faultsOf(ObjectRecord object) {
        int verdict = (int) table.get(ObjectKey.of(object), VERDICT);
        return verdict == 0 ? Optional.empty() : Optional.of(verdicts.get(verdict - 1));
    }

    public boolean hasFoundDamage() {
        return holders.tallies().stream().anyMatch(tally -> tally.failed() > 0);
    }

    /** Whether, of each object with damage, enough other shards have passed to rebuild it. */
    public boolean isRepairable() {
        Allocation allocation = objects.allocation();
        return verdicts.stream()
                .filter(faults ->
                        faults.stream().anyMatch(fault -> fault.problem().isDamage()))
                .allMatch(faults -> {
                    long coded = faults.stream()
                            .filter(fault -> fault.slot() != Layout.PRIMARY)
                            .count();
                    return coded <= allocation.layout().parity() || (allocation.hasPrimary() && coded == faults.size());
                });
    }

    /** Asks for the repairs that are due. */
    public Summary finish() {
        repairs.send();
        return new Summary(line(true), checked, bytes, resumed, holders.notChecked(), repairs.outcomes());
    }

    /**
     * Writes the run to every copy of the record, and says why if none took it. If it has {@code listedAll} that the allocation
     * stores, the record may forget any other object.
     */
    public Optional<String> record(CheckRun run, boolean listedAll) {
        return record.close(run, object -> !listedAll || table.get(object, LISTED) != 0);
    }

    /** For a run that fails. */
    public void suspend() {
        if (!holders.tallies().isEmpty()) {
            record(line(false), false);
        }
    }

    private Selection list(Consumer<Consumer<ObjectRecord>> lister, RecordSpool due) {
        SortedMap<Long, Long> ages = new TreeMap<>();
        AtomicLong settled = new AtomicLong();
        lister.accept(object -> {
            ObjectKey key = ObjectKey.of(object);
            if (table.get(key, LISTED) == pass) {
                return;
            }
            table.set(key, LISTED, pass);
            long size = Stretch.whole(object, key).bytes(objects.allocation());
            if (table.get(key, VERDICT) == 0 && passedBeforeInterruption(key)) {
                settle(key, List.of(), size);
                resumed += size;
            }
            if (table.get(key, VERDICT) == 0) {
                ages.merge(record.passedAt(key, task.kind()), size, Long::sum);
                due.add(object);
            } else {
                settled.addAndGet(size);
            }
        });
        long all = settled.get()
                + ages.values().stream().mapToLong(Long::longValue).sum();
        return new Selection(
                ages, task.percent() == 100 ? all : (long) Math.ceil(all * task.percent() / 100) - settled.get());
    }

    private boolean passedBeforeInterruption(ObjectKey key) {
        Instant passed = Instant.ofEpochMilli(record.passedAt(key, task.kind()));
        return interrupted != null
                && !passed.isBefore(interrupted.since())
                && !passed.isAfter(started)
                && !wasDamagedSince(key, passed);
    }

    private boolean wasDamagedSince(ObjectKey key, Instant time) {
        Instant damaged = record.of(key).damaged();
        return damaged != null && !damaged.isBefore(time);
    }

    private void enqueue(Stretch whole) {
        boolean reads = task.kind() == CheckRun.Kind.READ;
        long step = reads ? holders.blocksPerRequest() : Math.max(1, whole.to());
        long full = (long) Limits.BLOCK_BYTES * (reads ? step : Probe.BLOCKS_PER_REQUEST);
        long from = resumeWithin(whole);
        do {
            Stretch next = new Stretch(whole.object(), whole.key(), from, Math.min(whole.to(), from + step));
            long size = Math.min(whole.object().size() - from * Limits.BLOCK_BYTES, step * Limits.BLOCK_BYTES);
            if (batch.size() == Probe.PER_REQUEST || batchBytes + size > full) {
                checkBatch();
            }
            batch.add(next);
            batchBytes += size;
            from = next.to();
        } while (from < whole.to() && !gone.contains(whole.key()));
    }

    private long resumeWithin(Stretch whole) {
        CheckRun.Place reached = interrupted == null ? null : interrupted.place();
        if (interrupted == null
                || reached == null
                || !reached.object().equals(whole.key())
                || wasDamagedSince(whole.key(), interrupted.since())) {
            return 0;
        }
        long size = new Stretch(whole.object(), whole.key(), 0, reached.block()).bytes(objects.allocation());
        resumed += size;
        progress.expect(-size);
        begun.put(whole.key(), new Begun(interrupted.since(), new TreeMap<>()));
        return reached.block();
    }

    private void checkBatch() {
        Instant time = now();
        batch.removeIf(stretch -> gone.contains(stretch.key()));
        if (!batch.isEmpty()) {
            Holders.Findings findings = holders.check(List.copyOf(batch), progress::done);
            overtaken |= !findings.gone().isEmpty();
            gone.clear();
            gone.addAll(findings.gone());
            gone.forEach(begun::remove);
            batch.stream()
                    .filter(stretch -> !gone.contains(stretch.key()))
                    .forEach(stretch -> note(stretch, findings.faults().getOrDefault(stretch.key(), List.of()), time));
        }
        batch.clear();
        batchBytes = 0;
        if (Duration.between(saved, now()).abs().compareTo(SAVE_EVERY) >= 0) {
            record.save(line(false));
            saved = now();
        }
        // A short run finds all damage before a repair can mend some of it unseen. A long one does not keep repairs
        // waiting.
        if (Duration.between(refreshed, now()).abs().compareTo(REFRESH_EVERY) >= 0) {
            repairs.send();
            holders.refresh();
            refreshed = now();
        }
    }

    private void note(Stretch stretch, List<Fault> found, Instant time) {
        ObjectKey key = stretch.key();
        Begun so = begun.computeIfAbsent(key, any -> new Begun(time, new TreeMap<>()));
        found.forEach(fault -> so.faults()
                .merge(fault.slot(), fault, (first, later) -> first.problem().isDamage() ? first : later));
        if (found.stream().anyMatch(fault -> fault.problem().isDamage())) {
            record.fail(key, time);
        }
        place = stretch.isLast() || !so.faults().isEmpty() ? null : new CheckRun.Place(key, stretch.to());
        if (stretch.isLast()) {
            begun.remove(key);
            List<Fault> faults = List.copyOf(so.faults().values());
            settle(key, faults, Stretch.whole(stretch.object(), key).bytes(objects.allocation()));
            holders.count(faults);
            if (faults.isEmpty()) {
                record.pass(key, task.kind(), so.time());
            }
        }
    }

    private void settle(ObjectKey key, List<Fault> faults, long size) {
        if (!verdicts.contains(faults)) {
            verdicts.add(faults);
        }
        table.set(key, VERDICT, verdicts.indexOf(faults) + 1L);
        checked++;
        bytes += size;
    }

    private CheckRun line(boolean complete) {
        return new CheckRun(
                id,
                started,
                now(),
                task.kind(),
                task.percent(),
                task.scope(),
                complete,
                holders.tallies(),
                interrupted == null ? started : interrupted.since(),
                complete ? null : place);
    }

    private Instant now() {
        return Instant.ofEpochMilli(clock.millis());
    }
}
