package org.shardproof.client.volume.store;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.core.tree.RemotePath;

/**
 * Streams a history of any length. Each directory of names is read when the stream comes to it, and by itself, so a commit never
 * makes the stream start over. All names of one version are in one directory.
 */
public record KeptVersions(ObjectTree objects, VolumeKeys keys) {
    /** Every name of the versions from {@code first} to {@code last}, in order, a directory at a time. */
    public Stream<List<VersionName>> directories(long first, long last) {
        return directories(first, last, Comparator.naturalOrder());
    }

    public Stream<VersionRecord> oldestFirst(long first, long last) {
        return directories(first, last)
                .flatMap(names -> Catalog.heads(names).stream())
                .map(name -> VersionRecord.open(name, keys));
    }

    /** From {@code last} back to version 1. */
    public Stream<VersionRecord> newestFirst(long last) {
        return directories(1, last, Comparator.reverseOrder())
                .flatMap(names -> Catalog.heads(names).stream().sorted(VersionName.IN_ORDER.reversed()))
                .map(name -> VersionRecord.open(name, keys));
    }

    private Stream<List<VersionName>> directories(long first, long last, Comparator<Long> order) {
        return numbers(ObjectNames.VERSIONS, first / VersionName.PER_GROUP, last / VersionName.PER_GROUP, order)
                .flatMap(group -> numbers(
                        ObjectNames.VERSIONS.child(group.toString()),
                        first / VersionName.PER_DIRECTORY,
                        last / VersionName.PER_DIRECTORY,
                        order))
                .map(directory -> directory * VersionName.PER_DIRECTORY)
                .map(start -> objects.read(tree -> Catalog.names(
                        tree, Math.max(first, start), Math.min(last, start + VersionName.PER_DIRECTORY - 1))));
    }

    private Stream<Long> numbers(RemotePath parent, long least, long most, Comparator<Long> order) {
        return objects.read(tree -> Catalog.numbersBelow(tree, parent)).stream()
                .filter(number -> number >= least && number <= most)
                .sorted(order);
    }
}
