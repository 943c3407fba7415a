package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.volume.VersionDiff;
import org.shardproof.client.volume.Volume;
import org.shardproof.client.volume.VolumeEdits;
import org.shardproof.client.volume.VolumeHistory;
import org.shardproof.client.volume.VolumeView;
import org.shardproof.client.volume.When;
import org.shardproof.client.volume.format.Changes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.prune.Pruner;
import org.shardproof.client.volume.prune.Usage;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Room;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RemotePath;

/**
 * The versions of an encrypted allocation. Each write makes one. A version is kept for a period after it was replaced, and a
 * named one until its name is deleted. A plain allocation has none, and every call then fails.
 */
public final class History {
    /** {@code names} are those of its snapshots. The counts are of files, and a moved one is removed and added. */
    public record Version(long number, Instant time, List<String> names, long added, long changed, long removed) {}

    public enum Change {
        ADDED,
        REMOVED,
        /** A file has other bytes, or a link another target. */
        CHANGED,
        /** Only a mode, an owner or a file's time differs. */
        METADATA
    }

    /** The type and the size are the later version's, unless the path was removed. */
    public record Difference(String path, Change change, Storage.Type type, long size) {}

    /** Counts of files. */
    public record Replaced(long changed, long removed) {}

    /** {@code versions} were dropped, and in a protected volume {@code noticed} bytes are under notice. {@code warnings} names the packs that cannot be read, and the blobbers that missed a commit. */
    public record Pruned(long versions, long freed, List<String> warnings, long noticed) {}

    /**
     * Bytes as they are stored: compressed, each chunk once, and before they are coded.
     *
     * @param current what the current version needs
     * @param snapshots what only named versions need
     * @param history what only other earlier versions need
     * @param unused padding, what interrupted writes left, and what a prune has yet to free
     */
    public record Space(long current, long snapshots, long history, long unused) {}

    private final AllocationAccess access;

    History(AllocationAccess access) {
        this.access = access;
    }

    /** Newest first. */
    public List<Version> versions() {
        return versions("/");
    }

    /** Those that changed {@code remote} or anything below it, newest first, with the counts for that path alone. */
    public List<Version> versions(String remote) {
        return versions(remote, Integer.MAX_VALUE);
    }

    /** The same among the {@code last} newest versions, which takes no longer for a long history. For {@code /} it adds the named ones. */
    public List<Version> versions(String remote, int last) {
        ShardproofException.require(last > 0, ErrorCode.INVALID_PARAMETERS, "at least one version must be looked at");
        RemotePath path = RemotePath.parse(remote);
        List<Version> versions = new ArrayList<>();
        access.readVolume(volume -> new VolumeHistory(converted(volume)).list(path, last))
                .forEach(listed -> versions.add(version(listed)));
        Collections.reverse(versions);
        return versions;
    }

    /** Whether more versions than that are kept. */
    public boolean isLongerThan(int versions) {
        return access.readVolume(volume -> volume.reader()
                        .kept()
                        .newestFirst(Long.MAX_VALUE)
                        .limit(versions + 1L)
                        .count()
                > versions);
    }

    /** The one that {@code when} names, as for {@link Storage#at}. */
    public Version version(String when) {
        When wanted = parse(when);
        return access.readVolume(volume -> {
            volume.reader().acceptLostHead();
            VersionRecord found = wanted.resolve(converted(volume).reader());
            return version(new VolumeHistory(volume).listed(List.of(found)).get(0));
        });
    }

    /** How many files the version of that number changed or removed. It reads no pack, and is 0 unless the version is kept. */
    public Replaced replacedBy(long number) {
        Changes changes = access.readVolume(volume -> volume.reader().versions(number, number)).stream()
                .map(VersionRecord::changes)
                .reduce(Changes.NONE, Changes::plus);
        return new Replaced(changes.changed(), changes.removed());
    }

    /** Hands over what differs at and below {@code remote}, parents first. {@code to} is null for the current version. */
    public void diff(String from, @Nullable String to, String remote, Consumer<Difference> visitor) {
        RemotePath path = RemotePath.parse(remote);
        When earlier = parse(from);
        When later = to == null ? null : parse(to);
        access.readVolume(volume -> {
            VolumeReader reader = converted(volume).reader();
            reader.acceptLostHead();
            Entry before = Directories.find(
                    reader.pastBlobs(), VolumeView.of(reader, earlier).top(), path);
            Entry after = Directories.find(
                    reader.pastBlobs(), VolumeView.of(reader, later).top(), path);
            ShardproofException.require(
                    before != null || after != null, ErrorCode.NOT_FOUND, "neither version has " + path);
            new VersionDiff(
                            reader.pastBlobs(),
                            (at, one, other) ->
                                    Results.difference(at, one, other).ifPresent(visitor))
                    .run(path, before, after);
            return true;
        });
    }

    /** Makes a path what it was at {@code when}, as a new version. No file data is sent. */
    public Storage.Changed restore(String remote, String when) {
        RemotePath path = RemotePath.parse(remote);
        When wanted = parse(when);
        return VolumeWrites.changed(
                access.withVolume(volume -> new VolumeEdits(converted(volume)).restore(path, wanted)));
    }

    /**
     * Like restoring {@code /}, which alone leaves the gateway's S3 versions, locks and uploads as they are. This takes those back
     * too, so those made since are then only in history, even if they are locked.
     */
    public Storage.Changed restoreWithS3Versions(String when) {
        When wanted = parse(when);
        return VolumeWrites.changed(
                access.withVolume(volume -> new VolumeEdits(converted(volume)).restoreWithAttachments(wanted)));
    }

    /** Names the current version, which keeps it. Returns its number. */
    public long snapshot(String name) {
        return run(history -> history.snapshot(name));
    }

    /** Returns the number of the version that had the name. */
    public long deleteSnapshot(String name) {
        return run(history -> history.deleteSnapshot(name));
    }

    /** How long a version is kept after it was replaced: 30 days at first. */
    public Duration keep() {
        return access.withVolume(volume -> volume.reader().current().head().keep());
    }

    public void setKeep(Duration period) {
        run(history -> history.keep(period));
    }

    /** Drops the versions that have expired, and frees what no other needs. Writes do a share of this by themselves. */
    public Pruned prune() {
        return pruned(access.withVolume(volume -> volume.prune(null)));
    }

    /** With another period, for this once. Zero leaves only the current and the named versions. */
    public Pruned prune(Duration keep) {
        VolumeHistory.checkPeriod(keep);
        return pruned(access.withVolume(volume -> volume.prune(keep)));
    }

    /** It reads every directory of every kept version. */
    public Space space() {
        return access.withVolume(volume -> {
            if (!isConverted(volume)) {
                return new Space(Room.used(volume.reader().objects().allocation()), 0, 0, 0);
            }
            Usage usage = Usage.of(volume.reader());
            return new Space(usage.current(), usage.snapshots(), usage.history(), usage.unused());
        });
    }

    /**
     * Makes a volume of an allocation that version 0.1.0 encrypted, as its first write would. No file is sent again, and its
     * share tickets end. Returns whether there was anything to do.
     */
    public boolean convert() {
        return access.withVolume(Volume::convert);
    }

    private static boolean isConverted(Volume volume) {
        return volume.reader().objects().read(Catalog::isVolume);
    }

    private static Volume converted(Volume volume) {
        ShardproofException.require(
                isConverted(volume),
                ErrorCode.INVALID_OPERATION,
                "this allocation is as version 0.1.0 stored it, and has no history yet; that begins with its next write, or with 'shardproof allocation convert'");
        return volume;
    }

    static When parse(String when) {
        return When.parse(when, ZoneId.systemDefault());
    }

    private <T> T run(Function<VolumeHistory, T> operation) {
        return access.withVolume(volume -> operation.apply(new VolumeHistory(volume)));
    }

    private static Version version(VolumeHistory.Listed listed) {
        Changes changes = listed.changes();
        return new Version(
                listed.number(), listed.time(), listed.names(), changes.added(), changes.changed(), changes.removed());
    }

    private static Pruned pruned(Pruner.Result result) {
        return new Pruned(result.versions(), result.freedBytes(), result.problems(), result.noticedBytes());
    }
}
