package org.shardproof.client.files;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * What it takes to make a stored tree equal to a local one. {@code clashing} paths are a file on one side and a directory on
 * the other, and {@code extra} ones are not local; neither lists what lies below another.
 */
public record TreeDifference(LocalTree toStore, long unchanged, List<RemotePath> clashing, List<RemotePath> extra) {
    /** With {@code trustTimes}, a file of the same size and time is not read. */
    public static TreeDifference between(
            LocalTree local, List<ObjectRecord> records, Keyring keyring, boolean trustTimes) {
        Map<RemotePath, ObjectRecord> stored = new LinkedHashMap<>();
        records.forEach(record -> stored.put(record.path(), record));
        stored.remove(RemotePath.ROOT);
        List<LocalTree.Entry> changed = new ArrayList<>();
        Set<RemotePath> timeOnly = new HashSet<>();
        List<RemotePath> clashing = new ArrayList<>();
        for (LocalTree.Entry entry : local.entries()) {
            ObjectRecord record = stored.remove(entry.remote());
            if (record == null || record.isDirectory() != entry.directory()) {
                changed.add(entry);
                Optional.ofNullable(record).map(ObjectRecord::path).ifPresent(clashing::add);
                continue;
            }
            boolean sameTime = record.attributes().modifiedAt().equals(Optional.of(entry.modified()));
            boolean sameBytes = entry.directory()
                    || (record.plainSize() == entry.size()
                            && ((trustTimes && sameTime)
                                    || LocalFile.hasContent(
                                            entry.local(),
                                            entry.size(),
                                            keyring.open(record).hash())));
            if (!sameTime || !sameBytes) {
                changed.add(entry);
            }
            if (!sameTime && sameBytes && !entry.directory()) {
                timeOnly.add(entry.remote());
            }
        }
        LocalTree toStore = new LocalTree(changed, local.leftOut(), local.thumbnail(), timeOnly);
        Set<RemotePath> replaced = Set.copyOf(clashing);
        return new TreeDifference(
                toStore,
                local.files() - toStore.files(),
                clashing,
                stored.keySet().stream()
                        .filter(path -> !stored.containsKey(path.parent()) && !replaced.contains(path.parent()))
                        // A link may stand for the very files that are stored there.
                        .filter(path -> !local.leftOut().containsKey(path.text()))
                        .toList());
    }
}
