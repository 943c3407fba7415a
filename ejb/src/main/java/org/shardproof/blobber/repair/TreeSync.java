package org.shardproof.blobber.repair;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.tree.DraftTree;
import org.shardproof.blobber.tree.EntryMetadata;
import org.shardproof.blobber.tree.TreeEntry;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.repair.MissingShard;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;

/**
 * Brings a draft tree, and its shards, in line with the ledger's records. A pass opens only the directories whose hash
 * differs. Commits may land during it, so it takes the records as they come; the draft hashes what it was given, and its
 * root shows whether that is a version which the owner signed.
 */
final class TreeSync {
    private static final int SHARDS_PER_SYNC = 16;

    /** {@code checkNotStopped} throws to stop the job. */
    record Pacing(Runnable checkNotStopped, WritePause pause) {
        void betweenFiles() {
            checkNotStopped.run();
            pause.resumeIfDue();
        }
    }

    private final LedgerClient ledger;
    private final LocalSlots localSlots;
    private final SlotShards shards;
    private final RepairOrder order;
    private final DraftTree.Id draft;
    private final Pacing pacing;

    /** The roots of shards that may be here with a sound manifest and rotten bytes. */
    private final Set<Hash> suspect;

    /** By path, the draft's files that have no shard here. */
    private final Map<RemotePath, MissingShard> gaps = new TreeMap<>();

    private final Map<RemotePath, ObjectRecord> superseded = new TreeMap<>();

    TreeSync(
            LedgerClient ledger,
            LocalSlots localSlots,
            SlotShards shards,
            RepairOrder order,
            DraftTree.Id draft,
            Set<Hash> suspect,
            Pacing pacing) {
        this.ledger = ledger;
        this.localSlots = localSlots;
        this.shards = shards;
        this.order = order;
        this.draft = draft;
        this.suspect = new HashSet<>(suspect);
        this.pacing = pacing;
    }

    DraftTree.Id draft() {
        return draft;
    }

    List<MissingShard> gaps() {
        return List.copyOf(gaps.values());
    }

    /** Returns whether the draft is now that allocation's version, with every shard but the gaps. */
    boolean pass(Allocation allocation) {
        Set<ObjectRecord> supersededBefore = new HashSet<>(superseded.values());
        TreeEntry root = read(DraftTree::root).orElse(null);
        if (!isOf(allocation.version(), root)) {
            // An allocation whose only commit was rolled back has no tree at all.
            if (allocation.version().isEmpty()) {
                remove(Optional.ofNullable(root).stream().toList(), List.of());
            } else {
                TreeEntry synced = sync(allocation, RemotePath.ROOT, "", root);
                replace(Optional.ofNullable(root).stream().toList(), List.of(synced));
            }
        }
        // A rollback can bring a file back that the pass before found gone.
        fetch(superseded.values().stream().filter(supersededBefore::contains).toList());
        return superseded.isEmpty()
                && isOf(allocation.version(), read(DraftTree::root).orElse(null));
    }

    private boolean isOf(AllocationVersion version, @Nullable TreeEntry root) {
        return root == null
                ? version.isEmpty()
                : version.tree(order.slot()).equals(WriteMarker.Tree.of(root.ref()))
                        && version.seal(order.slot()).equals(root.metadata().seal());
    }

    /** Returns the directory's new entry, which its caller stores. */
    private TreeEntry sync(Allocation allocation, RemotePath path, String fileId, @Nullable TreeEntry before) {
        pacing.betweenFiles();
        Map<RemotePath, TreeEntry> held = before == null ? new HashMap<>() : read(tree -> tree.children(before.ref()));
        List<TreeEntry> children = new ArrayList<>();
        List<TreeEntry> outdated = new ArrayList<>();
        List<TreeEntry> added = new ArrayList<>();
        List<ObjectRecord> files = new ArrayList<>();
        for (ObjectRecord record : VerifiedTree.unverifiedChildren(ledger, allocation, path)) {
            TreeEntry old = held.get(record.path());
            // An entry of the other kind stays among those that are gone, with all below it.
            old = old != null && old.isDirectory() == record.isDirectory() ? held.remove(record.path()) : null;
            if (old != null && matches(old, record)) {
                children.add(old);
                continue;
            }
            TreeEntry entry = record.isDirectory()
                    ? sync(allocation, record.path(), record.fileId(), old)
                    : entryOf(record, allocation);
            children.add(entry);
            added.add(entry);
            Optional.ofNullable(old).ifPresent(outdated::add);
            if (!record.isDirectory()) {
                files.add(record);
            }
        }
        remove(List.copyOf(held.values()), outdated);
        // Rows go in before the shards are looked for, so that no clean-up takes a shard between the two.
        replace(List.of(), added);
        fetch(files);
        TreeEntry directory = TreeEntry.directory(
                order.allocationId(),
                path,
                fileId,
                children,
                allocation.version().timestamp());
        return before == null ? directory : directory.succeeding(before);
    }

    private boolean matches(TreeEntry entry, ObjectRecord record) {
        return entry.ref().hash().equals(record.hash(order.allocationId(), order.slot()))
                && entry.metadata().seal().equals(record.seal(order.slot()));
    }

    /** Removes {@code gone} with all below it, and of {@code outdated} only the entries themselves. */
    private void remove(List<TreeEntry> gone, List<TreeEntry> outdated) {
        gone.stream()
                .filter(TreeEntry::isDirectory)
                .forEach(directory -> remove(
                        List.copyOf(read(tree -> tree.children(directory.ref())).values()), List.of()));
        List<TreeEntry> all = new ArrayList<>(gone);
        all.addAll(outdated);
        replace(all, List.of());
    }

    private void replace(List<TreeEntry> removed, List<TreeEntry> added) {
        removed.forEach(entry -> {
            gaps.remove(entry.path());
            superseded.remove(entry.path());
        });
        if (!removed.isEmpty() || !added.isEmpty()) {
            localSlots.update(order.allocationId(), local -> local.draft(draft).replace(removed, added));
        }
    }

    private void fetch(List<ObjectRecord> files) {
        Map<ShardContent, Path> staged = new HashMap<>();
        for (ObjectRecord file : files) {
            superseded.remove(file.path());
            shards.partsOf(file).stream()
                    .filter(part -> !staged.containsKey(part.content(order.slot())) && !isHere(part))
                    .forEach(part -> rebuild(file, part, staged));
            if (staged.size() >= SHARDS_PER_SYNC) {
                shards.install(staged);
                staged.clear();
            }
            pacing.betweenFiles();
        }
        shards.install(staged);
    }

    private boolean isHere(ObjectRecord part) {
        if (!localSlots.exclusively(order.allocationId(), () -> shards.holds(part, false))) {
            return false;
        } else if (!suspect.contains(shards.rootOf(part)) && !shards.needsReading(part)) {
            return true;
        }
        long start = System.nanoTime();
        boolean sound = shards.holds(part, true);
        pacing.pause().fetchedFor(System.nanoTime() - start);
        return sound;
    }

    private void rebuild(ObjectRecord file, ObjectRecord part, Map<ShardContent, Path> staged) {
        switch (shards.rebuild(part, staged, gaps.size() < MissingShard.PER_SLOT, pacing.pause()::fetchedFor)) {
            case REBUILT -> {}
            case SUPERSEDED -> superseded.put(file.path(), file);
            case TOO_FEW_SOURCES -> {
                // No check asks for a thumbnail.
                if (part.equals(file)) {
                    gaps.put(file.path(), shards.gapOf(file));
                }
            }
        }
    }

    private TreeEntry entryOf(ObjectRecord file, Allocation allocation) {
        long time = allocation.version().timestamp();
        EntryMetadata.Thumbnail thumbnail = file.thumbnail(allocation.layout())
                .map(image -> new EntryMetadata.Thumbnail(
                        image.content(order.slot()), Hash.NONE, image.actualFileSize(), image.actualFileHash()))
                .orElse(null);
        return new TreeEntry(
                Ref.file(order.allocationId(), file.path(), file.fileId(), file.content(order.slot())),
                EntryMetadata.of(file.attributes().mimetype(), "", thumbnail)
                        .withTimes(time, time)
                        .withSeal(file.seal(order.slot())));
    }

    private <T> T read(Function<DraftTree, T> query) {
        return localSlots.read(order.allocationId(), local -> query.apply(local.draft(draft)));
    }
}
