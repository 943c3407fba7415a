package org.shardproof.client;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.files.FilePiece;
import org.shardproof.client.files.FileSearch;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.StoredTree;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.read.ObjectDamage;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.FailureDomains;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.RemotePath;

/** Connects an owner's files with the stored objects that hold them, which are all that nodes know, check and repair. */
public final class Health {
    /**
     * A file's pieces are its segments of d × 64 KiB, from 0.
     *
     * @param object the stored object in which the file's piece {@code number} begins
     * @param index the piece of that object
     */
    public record Piece(long number, String object, long index) {}

    public enum State {
        /** Some of it cannot be read now. */
        LOST,
        /** It can be read, but some of its shards are not healthy. */
        DEGRADED
    }

    /**
     * A directory is named only if its entries cannot be read, and then stands for all below it.
     *
     * @param current false if only earlier versions are affected at that path
     * @param version the newest that is affected there, or 0 if there are no versions or none can be read
     */
    public record AffectedFile(String path, Storage.Type type, State state, boolean current, long version) {}

    /** {@code machine} is the blobber's failure domain. */
    public record Holder(int slot, String blobber, String machine, SlotState state) {}

    /**
     * How many more blobbers, and how many machines, can be lost, whichever they are. With -1 it cannot be read now.
     *
     * @param local whether all are of the local network, which is one machine
     */
    public record Margin(long blobbers, long machines, boolean local, List<Holder> holders) {}

    private final AllocationAccess access;
    private final Reads reads;

    Health(Reads reads) {
        this.access = reads.access().requireOwner();
        this.reads = reads;
    }

    /**
     * Up to {@code limit} of the files that the damage which the ledger knows of affects: the lost before the degraded, and of
     * each the current before those in history. It reads nothing of a healthy allocation.
     */
    public List<AffectedFile> affected(int limit) {
        ShardproofException.require(limit > 0, ErrorCode.INVALID_PARAMETERS, "the limit is at least one file");
        try (ReadSession session = access.open()) {
            ObjectDamage damage = new ObjectDamage(session);
            List<FileSearch.Found> lost = damage.mayAnyBeLost()
                    ? search(session, new FileSearch(damage::isLost, damage::isInDoubt, true, 1, limit))
                    : List.of();
            // The second search meets the lost ones again.
            List<FileSearch.Found> degraded = lost.size() < limit && damage.mayAnyBeDegraded()
                    ? search(session, new FileSearch(damage::isDegraded, damage::isDegraded, false, 1, limit))
                    : List.of();
            Map<RemotePath, FileSearch.Found> named =
                    lost.stream().collect(Collectors.toMap(FileSearch.Found::path, file -> file));
            return Stream.concat(
                            lost.stream().map(file -> affected(file, State.LOST)),
                            degraded.stream()
                                    .filter(file -> isNews(file, named.get(file.path())))
                                    .map(file -> affected(file, State.DEGRADED)))
                    .limit(limit)
                    .toList();
        }
    }

    /** For each of some stored objects that lack a shard, the files with bytes in it. It names up to {@code limit} in all. */
    public Map<String, List<AffectedFile>> filesIn(Collection<String> objects, int limit) {
        Set<RemotePath> wanted = objects.stream().map(RemotePath::parse).collect(Collectors.toSet());
        Map<String, List<AffectedFile>> files = new LinkedHashMap<>();
        try (ReadSession session = access.open()) {
            for (FileSearch.Found file :
                    search(session, new FileSearch(wanted::contains, wanted::contains, false, wanted.size(), limit))) {
                file.objects()
                        .forEach(object -> files.computeIfAbsent(object.text(), any -> new ArrayList<>())
                                .add(affected(file, State.DEGRADED)));
            }
        }
        return files;
    }

    /** The stored objects that hold a file's bytes, in its order. A volume stores nothing for an empty file, or for zeros. */
    public List<String> objects(String remote) {
        RemotePath path = RemotePath.parse(remote);
        return reads.repeating(path, (files, session) -> {
            StoredFile file = requireFile(files, path);
            return file.objects().distinct().map(RemotePath::text).toList();
        });
    }

    /** Throws if the file has no such piece, or nothing is stored for it. */
    public Piece piece(String remote, long number) {
        return findPiece(remote, file -> {
            ShardproofException.require(
                    number >= 0 && number < file.pieces(),
                    ErrorCode.INVALID_PARAMETERS,
                    "the file has no such piece; " + file.path() + " has " + file.pieces() + ", from 0");
            return Optional.of(file.pieceFrom(number)
                    .filter(piece -> piece.number() == number)
                    .orElseThrow(() -> new ShardproofException(
                            ErrorCode.NOT_FOUND,
                            "piece " + number + " of " + file.path() + " is all zeros, for which nothing is stored")));
        });
    }

    /** The first stored piece from that fraction of the file on, or else its very first. 0.5 is its middle. */
    public Piece pieceNear(String remote, double fraction) {
        ShardproofException.require(
                fraction >= 0 && fraction < 1, ErrorCode.INVALID_PARAMETERS, "a fraction is from 0 to less than 1");
        return findPiece(
                remote,
                file -> file.pieceFrom((long) (fraction * file.pieces())).or(() -> file.pieceFrom(0)));
    }

    /** Of a file, or the least of all in a directory. */
    public Margin margin(String remote) {
        Allocation allocation = access.allocation();
        Map<String, String> machines = allocation.blobbers().stream()
                .collect(Collectors.toMap(ProviderInfo::name, ProviderInfo::failureDomain, (one, other) -> one));
        List<Holder> holders = placement(RemotePath.parse(remote)).stream()
                .map(slot -> new Holder(
                        slot.slot(),
                        slot.blobber(),
                        machines.getOrDefault(slot.blobber(), slot.blobber()),
                        slot.state()))
                .toList();
        return new Margin(
                losses(allocation, holders, Holder::blobber),
                losses(allocation, holders, Holder::machine),
                allocation.blobbers().stream()
                        .allMatch(node -> FailureDomains.isLocal(node.url(), node.failureDomain())),
                holders);
    }

    private static long losses(Allocation allocation, List<Holder> holders, Function<Holder, String> domain) {
        List<String> secondaries = new ArrayList<>();
        String primary = null;
        for (Holder holder : holders) {
            if (SlotStates.isSound(holder.state()) && holder.slot() == Layout.PRIMARY) {
                primary = domain.apply(holder);
            } else if (SlotStates.isSound(holder.state())) {
                secondaries.add(domain.apply(holder));
            }
        }
        return new FailureDomains(allocation.dataShards(), secondaries, primary).losses();
    }

    List<Storage.Location> where(RemotePath path) {
        return placement(path).stream()
                .map(slot -> new Storage.Location(slot.slot(), slot.blobber(), slot.state()))
                .toList();
    }

    /** A path that is no stored object is a volume's file, whose name no node may see. */
    List<RemotePath> toInspect(RemotePath path) {
        try (ReadSession session = access.open()) {
            if (!access.isVolume(session)
                    || session.objects().read(tree -> tree.find(path)).isPresent()) {
                return List.of(path);
            }
        }
        List<String> objects = objects(path.text());
        if (objects.isEmpty()) {
            throw nothingStored(path);
        }
        return objects.stream().map(RemotePath::new).toList();
    }

    /** It answers also while too few blobbers are up to read a volume, which is when people ask. */
    private List<Replies.Placement> placement(RemotePath path) {
        try (ReadSession session = access.openToReport()) {
            SlotStates states = new SlotStates(session.objects());
            if (!access.isVolume(session)) {
                access.files(session, null).require(path);
                return session.objects().source().placement(path);
            } else if (path.isRoot()) {
                return states.ofAll();
            }
            try {
                return states.worstOf(
                        access.files(session, reads.when()).require(path).objects());
            } catch (TooFewShardsException e) {
                access.notice("These are the states of the whole allocation, since the place of " + path
                        + " cannot be read now.");
                return states.ofAll();
            }
        }
    }

    private List<FileSearch.Found> search(ReadSession session, FileSearch search) {
        return access.isVolume(session)
                ? search.inVolume(access.volume(session).reader())
                : search.inObjects(session.objects());
    }

    private static boolean isNews(FileSearch.Found degraded, FileSearch.@Nullable Found lost) {
        return lost == null || (degraded.current() && !lost.current());
    }

    private static AffectedFile affected(FileSearch.Found file, State state) {
        return new AffectedFile(
                file.path().text(),
                file.directory() ? Storage.Type.DIRECTORY : Storage.Type.FILE,
                state,
                file.current(),
                file.version());
    }

    private Piece findPiece(String remote, Function<StoredFile, Optional<FilePiece>> choose) {
        RemotePath path = RemotePath.parse(remote);
        return reads.repeating(path, (files, session) -> {
            FilePiece piece = Optional.of(requireFile(files, path))
                    .filter(file -> file.pieces() > 0)
                    .flatMap(choose)
                    .orElseThrow(() -> nothingStored(path));
            return new Piece(piece.number(), piece.object().text(), piece.index());
        });
    }

    private static StoredFile requireFile(StoredTree files, RemotePath path) {
        StoredFile file = files.require(path);
        ShardproofException.require(
                !file.isDirectory(), ErrorCode.INVALID_PARAMETERS, path + " is not a file with data, but a directory");
        return file;
    }

    private static ShardproofException nothingStored(RemotePath path) {
        return new ShardproofException(
                ErrorCode.NOT_FOUND, path + " is not a file with data: it is empty or all zeros, so it has no piece");
    }
}
