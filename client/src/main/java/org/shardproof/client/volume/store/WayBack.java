package org.shardproof.client.volume.store;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.client.volume.format.BlobRef;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Head;

/** Makes an earlier version's files current again. In a protected volume it relies on nothing that a thief may have written since. */
public final class WayBack {
    private final VolumeReader reader;
    private final Consumer<String> notices;

    public WayBack(VolumeReader reader, Consumer<String> notices) {
        this.reader = reader;
        this.notices = notices;
    }

    /** For a write that takes files from that version, whose packs may be under notice if its name is. */
    public void rescue(long version) {
        if (reader.objects()
                .read(tree -> Catalog.heads(Catalog.names(tree, version, version)).stream()
                        .flatMap(name -> tree.find(name.path()).stream())
                        .anyMatch(name -> tree.noticeOf(name).isPresent()))) {
            withdrawNotices();
        }
    }

    /**
     * What makes a head with that whole root from the latest state. Call it before the write takes the lock. It goes back to the
     * anchor's relocations too, unless a pack is lost, since later ones may have mended that.
     */
    public Function<VolumeState, Head> to(Entry root) {
        VolumeState state = reader.current();
        Optional<Head> anchor = reader.past()
                .filter(past -> state.lostHead() != null
                        || !SlotStates.hasGaps(reader.objects().allocation()))
                .flatMap(ProtectedPast::anchor);
        if (anchor.isEmpty()) {
            return latest -> latest.head().withRoot(root);
        }
        BlobRef relocations = anchor.get().relocations();
        if (state.lostHead() != null
                || !Objects.equals(relocations, state.head().relocations())) {
            withdrawNotices();
        }
        return latest -> {
            reader.blobs().useRelocations(relocations);
            return latest.head().withRelocations(relocations).withRoot(root);
        };
    }

    private void withdrawNotices() {
        if (new ProtectionEdits(reader.objects(), reader.clients()).withdrawAll()) {
            notices.accept("The allocation's notices are withdrawn, since the restored files may need what they name.");
        }
    }
}
