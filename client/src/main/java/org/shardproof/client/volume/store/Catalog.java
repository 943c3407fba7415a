package org.shardproof.client.volume.store;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** What the names of an encrypted allocation's objects say. None of it takes a key. */
public final class Catalog {
    private Catalog() {}

    /** Throws if the mark asks for a newer client than this. */
    public static boolean isMarked(VerifiedTree tree) {
        int level = tree.find(MinClient.PATH).map(MinClient::levelOf).orElse(MinClient.FIRST_LEVEL);
        ShardproofException.require(
                level <= MinClient.THIS_LEVEL,
                ErrorCode.UNSUPPORTED_FORMAT,
                "a newer version has written to this volume; upgrade to use it");
        return level > MinClient.FIRST_LEVEL;
    }

    /** The top files and directories that version 0.1.0 stored, for as long as a conversion has not moved them. */
    public static List<ObjectRecord> unconverted(VerifiedTree tree) {
        boolean marked = isMarked(tree);
        return tree.children(tree.root()).stream()
                .filter(record -> !marked || !ObjectNames.isReserved(record.path()))
                .toList();
    }

    /** Whether the files are those of its versions. An empty allocation is a volume already. */
    public static boolean isVolume(VerifiedTree tree) {
        return unconverted(tree).isEmpty() || !latest(tree).isEmpty();
    }

    /** The names of the latest revision of the latest version: its head, and its share pointers if it has any. */
    public static List<VersionName> latest(VerifiedTree tree) {
        List<ObjectRecord> level = isMarked(tree) ? tree.childrenAt(ObjectNames.VERSIONS) : List.of();
        for (int depth = 0; depth < 2; depth++) {
            level = level.stream()
                    .filter(directory -> directory.entries() > 0)
                    .max(Comparator.comparingLong(Catalog::number))
                    .map(tree::children)
                    .orElse(List.of());
        }
        List<VersionName> names = level.stream()
                .map(record -> VersionName.parse(record.path().name()))
                .toList();
        return names.stream()
                .max(VersionName.IN_ORDER)
                .map(last -> names.stream()
                        .filter(name -> VersionName.IN_ORDER.compare(name, last) == 0)
                        .toList())
                .orElse(List.of());
    }

    /** Every name of the versions from {@code first} to {@code last}, in order. */
    public static List<VersionName> names(VerifiedTree tree, long first, long last) {
        return tree.childrenAt(ObjectNames.VERSIONS).stream()
                .filter(group ->
                        number(group) >= first / VersionName.PER_GROUP && number(group) <= last / VersionName.PER_GROUP)
                .flatMap(group -> tree.children(group).stream())
                .filter(directory -> number(directory) >= first / VersionName.PER_DIRECTORY
                        && number(directory) <= last / VersionName.PER_DIRECTORY)
                .flatMap(directory -> tree.children(directory).stream())
                .map(record -> VersionName.parse(record.path().name()))
                .filter(name -> name.number() >= first && name.number() <= last)
                .sorted(VersionName.IN_ORDER)
                .toList();
    }

    /** The numbers that name the groups of versions, or the directories of one group. */
    static List<Long> numbersBelow(VerifiedTree tree, RemotePath parent) {
        return tree.childrenAt(parent).stream().map(Catalog::number).toList();
    }

    /**
     * Of names in order, the one that counts for each version: the head of its latest revision. But a dated revision replaces no
     * other, or a thief could give a protected version other files.
     */
    public static List<VersionName> heads(List<VersionName> names) {
        Map<Long, VersionName> latest = new LinkedHashMap<>();
        names.stream()
                .filter(name -> !name.pointers())
                .forEach(name ->
                        latest.merge(name.number(), name, (earlier, later) -> later.isDated() ? earlier : later));
        return List.copyOf(latest.values());
    }

    /** The leases that have, or have not, run out. A lease's time is its end, and one that ends later than any writer's would counts as ended. */
    public static List<RemotePath> leases(VerifiedTree tree, Instant now, boolean ended) {
        return tree.childrenAt(ObjectNames.LEASES).stream()
                .filter(lease -> ended
                        != lease.attributes()
                                .modifiedAt()
                                .filter(end -> now.isBefore(end) && end.isBefore(now.plus(Lease.LONGEST)))
                                .isPresent())
                .map(ObjectRecord::path)
                .toList();
    }

    /** The same removals, with a directory in place of its children if all of them go. Those that hold a {@code kept} path stay. */
    public static List<RemotePath> withEmptiedDirectories(
            VerifiedTree tree, Collection<RemotePath> removed, List<RemotePath> kept) {
        List<RemotePath> result = new ArrayList<>();
        List<RemotePath> emptied = new ArrayList<>();
        removed.stream()
                .collect(Collectors.groupingBy(RemotePath::parent, TreeMap::new, Collectors.toCollection(HashSet::new)))
                .forEach((directory, gone) -> {
                    List<RemotePath> children = tree.childrenAt(directory).stream()
                            .map(ObjectRecord::path)
                            .toList();
                    if (directory.level() > 2
                            && !children.isEmpty()
                            && gone.containsAll(children)
                            && kept.stream().noneMatch(path -> path.isBelow(directory))) {
                        emptied.add(directory);
                    } else {
                        children.stream().filter(gone::contains).forEach(result::add);
                    }
                });
        if (!emptied.isEmpty()) {
            result.addAll(withEmptiedDirectories(tree, emptied, kept));
        }
        return result;
    }

    private static long number(ObjectRecord directory) {
        String name = directory.path().name();
        Decoder.expect(name.matches("\\d{1,18}"), "a directory of versions is not named by a number");
        return Long.parseLong(name);
    }
}
