package org.shardproof.blobber.scrub;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.LocalSlot;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.store.ShardFile;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.ScrubReport;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/** Checks files and directories against the roots that their owner signed. */
public final class Scrubber {
    private static final int PAGE = 500;

    /** A file or directory. Scrubs go by allocation and then by path. */
    public record Position(AllocationId allocationId, RemotePath path) {}

    public record Checked(Position position, int shards, long bytes, ScrubReport.@Nullable Problem problem) {}

    private final LocalSlots localSlots;
    private final Predicate<AllocationId> inTrash;
    private final Runnable pace;

    /** {@code pace} is called for each block that is read. */
    Scrubber(LocalSlots localSlots, Predicate<AllocationId> inTrash, Runnable pace) {
        this.inTrash = inTrash;
        this.localSlots = localSlots;
        this.pace = pace;
    }

    /** The next positions, or none at the end. A slot in the trash is owed to nobody, and often got there by being damaged. */
    public List<Position> after(Position last) {
        for (AllocationId id : new TreeSet<>(localSlots.allocationIds()).tailSet(last.allocationId())) {
            List<RemotePath> paths = localSlots.read(
                    id,
                    local -> local.tree()
                            .pathsAfter(id.equals(last.allocationId()) ? last.path() : RemotePath.NONE, PAGE));
            if (!paths.isEmpty() && !inTrash.test(id)) {
                return paths.stream().map(path -> new Position(id, path)).toList();
            }
        }
        return List.of();
    }

    /** What has been deleted meanwhile counts as nothing. */
    public Checked check(Position position) {
        return check(position, (shard, content, paced) -> shard.isSound(content, paced));
    }

    /** Only one piece of a file's shard, and the hashes that it is served with. */
    Checked checkPiece(Position position, long piece) {
        Optional<ShardContent> own = localSlots
                .read(position.allocationId(), local -> local.tree().at(position.path()))
                .map(entry -> entry.ref().content());
        return check(
                position,
                (shard, content, paced) -> !own.equals(Optional.of(content)) || shard.isSoundAt(content, piece));
    }

    static ScrubReport sum(ScrubReport was, List<Checked> checked) {
        List<ScrubReport.Damage> found = checked.stream()
                .flatMap(one -> Stream.ofNullable(one.problem())
                        .map(problem -> new ScrubReport.Damage(
                                one.position().allocationId(), one.position().path(), problem)))
                .toList();
        return new ScrubReport(
                was.run(),
                was.executionId(),
                was.status(),
                was.shards() + checked.stream().mapToLong(Checked::shards).sum(),
                was.bytes() + checked.stream().mapToLong(Checked::bytes).sum(),
                was.damaged() + found.size(),
                Stream.concat(was.findings().stream(), found.stream())
                        .limit(ScrubReport.FINDINGS)
                        .toList());
    }

    private interface ShardCheck {
        boolean passes(ShardFile shard, ShardContent content, Runnable pace);
    }

    /** Shards are opened while no commit can delete them, and read after. */
    private Checked check(Position position, ShardCheck check) {
        Map<ShardContent, ShardFile> opened = new LinkedHashMap<>();
        try {
            ScrubReport.Problem problem = localSlots
                    .exclusively(position.allocationId(), () -> open(position, opened))
                    .orElse(null);
            if (problem == null
                    && !opened.entrySet().stream().allMatch(shard -> passes(check, shard.getValue(), shard.getKey()))) {
                problem = ScrubReport.Problem.CORRUPT;
            }
            return new Checked(
                    position,
                    opened.size(),
                    opened.keySet().stream().mapToLong(ShardContent::size).sum(),
                    problem);
        } finally {
            opened.values().forEach(Scrubber::close);
        }
    }

    private Optional<ScrubReport.Problem> open(Position position, Map<ShardContent, ShardFile> opened) {
        AllocationId id = position.allocationId();
        if (localSlots.terms(id).isEmpty()) {
            return Optional.empty();
        }
        Optional<List<ShardContent>> shards = localSlots.read(id, local -> shardsIfHashedRight(local, position));
        if (shards.isEmpty()) {
            return Optional.of(ScrubReport.Problem.TREE);
        }
        for (ShardContent content : shards.get()) {
            try {
                opened.computeIfAbsent(content, any -> localSlots.shards().open(id, content));
            } catch (ShardproofException e) {
                localSlots.shards().rethrowUnlessLost(e);
                return Optional.of(
                        localSlots.shards().has(id, content)
                                ? ScrubReport.Problem.CORRUPT
                                : ScrubReport.Problem.MISSING);
            }
        }
        return Optional.empty();
    }

    /** Each row must hash to what it says, a directory over its children, and the root to the latest marker. */
    private static Optional<List<ShardContent>> shardsIfHashedRight(LocalSlot local, Position position) {
        try {
            TreeEntry entry = local.tree().at(position.path()).orElse(null);
            if (entry == null) {
                return Optional.of(List.of());
            }
            Ref ref = entry.ref();
            Ref again = entry.isDirectory()
                    ? Ref.directory(
                            position.allocationId(),
                            position.path(),
                            ref.fileId(),
                            local.tree().children(ref))
                    : Ref.file(position.allocationId(), position.path(), ref.fileId(), ref.content());
            WriteMarker latest = local.latestMarker();
            boolean signed = !position.path().isRoot()
                    || (latest != null && latest.allocationRoot().equals(ref.hash()));
            return Optional.of(entry.shards().toList())
                    .filter(shards -> signed && again.hash().equals(ref.hash()));
        } catch (ShardproofException malformed) {
            return Optional.empty();
        }
    }

    private boolean passes(ShardCheck check, ShardFile shard, ShardContent content) {
        try {
            return check.passes(shard, content, pace);
        } catch (ShardproofException e) {
            localSlots.shards().rethrowUnlessLost(e);
            return false;
        }
    }

    private static void close(ShardFile shard) {
        try {
            shard.close();
        } catch (IOException e) {
            throw ShardproofException.io("close the shard", e);
        }
    }
}
