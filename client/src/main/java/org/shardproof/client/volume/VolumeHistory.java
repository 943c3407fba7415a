package org.shardproof.client.volume;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.Draft;
import org.shardproof.client.volume.store.Published;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/** Lists a volume's versions, names them, and sets how long they are kept. */
public record VolumeHistory(Volume volume) {
    private static final int MOST_SNAPSHOTS = 10_000;
    private static final int READS_AT_ONCE = 8;

    /** {@code names} are those of the version's snapshots, oldest first. */
    public record Listed(long number, Instant time, List<String> names, Changes changes) {}

    public List<Listed> listed(List<VersionRecord> versions) {
        Map<Long, List<String>> names = volume.reader().current().head().snapshots().stream()
                .collect(Collectors.groupingBy(
                        Head.Snapshot::version, Collectors.mapping(Head.Snapshot::name, Collectors.toList())));
        return versions.stream()
                .map(version -> new Listed(
                        version.number(),
                        version.time(),
                        names.getOrDefault(version.number(), List.of()),
                        version.changes()))
                .toList();
    }

    /**
     * Those in which the path differs from the kept version before, oldest first, with the changes at and below it. It leaves out
     * those that have lost the way to it, and looks only at the {@code last} newest. For the root it adds those with a name.
     */
    public List<Listed> list(RemotePath path, int last) {
        volume.reader().acceptLostHead();
        return volume.reader().besidePrunes(() -> path.isRoot() ? newestAndNamed(last) : changing(path, last));
    }

    private List<Listed> newestAndNamed(int last) {
        List<VersionRecord> newest = newest(last);
        Stream<VersionRecord> named = volume.reader().current().head().snapshots().stream()
                .map(Head.Snapshot::version)
                .filter(number ->
                        newest.size() == last && number < newest.get(0).number())
                .distinct()
                .sorted()
                .flatMap(number -> volume.reader().kept().oldestFirst(number, number));
        return listed(Stream.concat(named, newest.stream()).toList());
    }

    /** Oldest first. */
    private List<VersionRecord> newest(long count) {
        return volume.reader()
                .kept()
                .newestFirst(Long.MAX_VALUE)
                .limit(count)
                .sorted(Comparator.comparingLong(VersionRecord::number))
                .toList();
    }

    private List<Listed> changing(RemotePath path, int last) {
        VolumeReader reader = volume.reader();
        // One more, to compare the oldest with.
        List<VersionRecord> versions = newest(last + 1L);
        boolean cut = versions.size() > last;
        List<Listed> all = listed(versions);
        if (all.isEmpty()) {
            return all;
        }
        Map<Long, Entry> found = new ConcurrentHashMap<>();
        Set<Long> lost = ConcurrentHashMap.newKeySet();
        reader.clients().parallel().drain(versions, READS_AT_ONCE, version -> {
            try {
                Optional.ofNullable(Directories.find(reader.pastBlobs(), reader.rootOf(version), path))
                        .ifPresent(entry -> found.put(version.number(), entry));
            } catch (TooFewShardsException e) {
                if (!e.isLoss()) {
                    throw e.of(path);
                }
                lost.add(version.number());
            } catch (ShardproofException e) {
                if (!Decoder.isMalformed(e) || !reader.isProtected()) {
                    throw e;
                }
                lost.add(version.number());
            }
        });
        ShardproofException.require(
                cut || !found.isEmpty(),
                ErrorCode.NOT_FOUND,
                "no kept version " + (lost.isEmpty() ? "" : "that can be read ") + "has " + path);
        return changes(all, found, lost).stream()
                .filter(version -> !cut || version.number() > versions.get(0).number())
                .toList();
    }

    private List<Listed> changes(List<Listed> all, Map<Long, Entry> found, Set<Long> lost) {
        List<Listed> changed = new ArrayList<>();
        Entry before = null;
        for (Listed version : all) {
            Entry entry = lost.contains(version.number()) ? before : found.get(version.number());
            if (!Objects.equals(before, entry)) {
                changed.add(new Listed(
                        version.number(),
                        version.time(),
                        version.names(),
                        Directories.changes(volume.reader().pastBlobs(), before, entry)));
            }
            before = entry;
        }
        return changed;
    }

    /** Names the current version, and returns its number. Giving it a name that it has already changes nothing. */
    public long snapshot(String typed) {
        String name = checkedName(typed);
        AtomicLong number = new AtomicLong();
        volume.edit(write -> write.publish(latest -> {
            number.set(latest.number());
            ShardproofException.require(
                    latest.number() > 0,
                    ErrorCode.INVALID_OPERATION,
                    "nothing is stored yet, so there is no version to name");
            List<Head.Snapshot> snapshots = new ArrayList<>(latest.head().snapshots());
            Optional<Head.Snapshot> taken = named(snapshots, name);
            if (taken.isEmpty()) {
                snapshots.add(new Head.Snapshot(name, latest.number()));
            } else if (taken.get().version() != latest.number()) {
                throw new ShardproofException(
                        ErrorCode.DUPLICATE_FILE,
                        "version " + taken.get().version() + " has the name '" + name
                                + "'; choose another, or delete that one first");
            }
            ShardproofException.require(
                    snapshots.size() <= MOST_SNAPSHOTS,
                    ErrorCode.LIMIT_EXCEEDED,
                    "a volume has at most " + MOST_SNAPSHOTS + " snapshots");
            return Draft.of(latest.head().withSnapshots(snapshots));
        }));
        return number.get();
    }

    /** Returns the number of the version that had the name. It is kept from then on as any other is. */
    public long deleteSnapshot(String typed) {
        String name = typed.strip();
        AtomicLong number = new AtomicLong();
        volume.edit(write -> write.publish(latest -> {
            write.useReserve();
            List<Head.Snapshot> snapshots = new ArrayList<>(latest.head().snapshots());
            Head.Snapshot gone = named(snapshots, name)
                    .orElseThrow(() -> new ShardproofException(
                            ErrorCode.NOT_FOUND,
                            "there is no snapshot named '" + name + "'; 'shardproof history' shows the names"));
            number.set(gone.version());
            snapshots.remove(gone);
            return Draft.of(latest.head().withSnapshots(snapshots));
        }));
        return number.get();
    }

    /** It does not prune first, as other writes do, since the period may be about to grow. */
    public Published keep(Duration period) {
        checkPeriod(period);
        return volume.editWithoutPruning(write -> write.publish(latest -> {
            write.useReserve();
            return Draft.of(latest.head().withKeep(Duration.ofSeconds(period.toSeconds())));
        }));
    }

    public static void checkPeriod(Duration keep) {
        ShardproofException.require(
                !keep.isNegative(), ErrorCode.INVALID_PARAMETERS, "history cannot be kept for a negative period");
    }

    private static Optional<Head.Snapshot> named(List<Head.Snapshot> snapshots, String name) {
        return snapshots.stream()
                .filter(snapshot -> snapshot.name().equals(name))
                .findFirst();
    }

    private static String checkedName(String typed) {
        String name = typed.strip();
        ShardproofException.require(
                !name.isEmpty()
                        && Bytes.utf8(name).length() <= Limits.NAME_BYTES
                        && UTF_8.newEncoder().canEncode(name)
                        && name.chars().noneMatch(Character::isISOControl),
                ErrorCode.INVALID_PARAMETERS,
                "a snapshot's name is 1 to " + Limits.NAME_BYTES + " bytes of text, on one line");
        ShardproofException.require(
                When.parse(name, ZoneOffset.UTC) instanceof When.Named,
                ErrorCode.INVALID_PARAMETERS,
                "--at would take '" + name
                        + "' for a number, a date or an age; start the name with a letter, as in 'backup-" + name
                        + "'");
        return name;
    }
}
