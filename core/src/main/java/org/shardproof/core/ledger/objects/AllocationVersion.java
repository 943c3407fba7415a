package org.shardproof.core.ledger.objects;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.crypto.Signed;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.ObjectRecord;

/**
 * The owner's signed statement of a whole allocation: the file-meta root, the root and the seal that each slot's tree must have, and
 * the root of the attributes. Everything that a reader or a rebuild takes from the ledger is checked against it. The
 * roots are empty until something is stored.
 */
public record AllocationVersion(
        AllocationId allocationId,
        long number,
        long timestamp,
        Hash fileMetaRoot,
        List<Hash> slotRoots,
        List<Hash> slotSeals,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Primary primary,
        Hash attributesRoot,
        long size,
        String signature)
        implements Signed {

    /** A write's place in an allocation's history. The time comes first, since a ledger that lost versions uses their numbers again. */
    public record Position(long timestamp, long number) implements Comparable<Position> {
        public static final Position START = new Position(0, 0);

        @Override
        public int compareTo(Position other) {
            return timestamp == other.timestamp
                    ? Long.compare(number, other.number)
                    : Long.compare(timestamp, other.timestamp);
        }

        public boolean isAfter(Position other) {
            return compareTo(other) > 0;
        }
    }

    public record Primary(WriteMarker.Tree tree, Hash seal) {
        private static final Primary EMPTY = new Primary(new WriteMarker.Tree(Hash.NONE, Hash.NONE, 0), Hash.NONE);

        private static @Nullable Primary of(ObjectRecord root) {
            ObjectRecord.Whole whole = root.whole();
            return whole == null
                    ? null
                    : new Primary(
                            new WriteMarker.Tree(whole.hash(), whole.fileMetaHash(), root.actualFileSize()),
                            whole.seal());
        }
    }

    /** Version 0, which needs no signature. */
    public static AllocationVersion initial(AllocationId allocationId, int slots) {
        return new AllocationVersion(
                allocationId,
                0,
                0,
                Hash.NONE,
                Collections.nCopies(slots, Hash.NONE),
                Collections.nCopies(slots, Hash.NONE),
                null,
                Hash.NONE,
                0,
                "");
    }

    public AllocationVersion next(ObjectRecord root, long newTimestamp, Wallet owner) {
        return new AllocationVersion(
                        allocationId,
                        number + 1,
                        newTimestamp,
                        root.fileMetaHash(),
                        root.hashes(),
                        root.seals(),
                        Primary.of(root),
                        root.attributesHash(),
                        root.size(),
                        "")
                .signedBy(owner);
    }

    /** The same records under the next number, which shuts out any commit still under way on top of this version. */
    public AllocationVersion fence(Wallet owner) {
        return restoring(this, owner);
    }

    /** The records of an earlier version under the next number. The time stays, as it does in a rollback marker. */
    public AllocationVersion restoring(AllocationVersion earlier, Wallet owner) {
        return new AllocationVersion(
                        allocationId,
                        number + 1,
                        timestamp,
                        earlier.fileMetaRoot,
                        earlier.slotRoots,
                        earlier.slotSeals,
                        earlier.primary,
                        earlier.attributesRoot,
                        earlier.size,
                        "")
                .signedBy(owner);
    }

    public Position position() {
        return new Position(timestamp, number);
    }

    public boolean isEmpty() {
        return fileMetaRoot.isEmpty();
    }

    public WriteMarker.Tree tree(int slot) {
        return slot == Layout.PRIMARY
                ? requireNonNullElse(primary, Primary.EMPTY).tree()
                : new WriteMarker.Tree(slotRoots.get(slot), fileMetaRoot, size);
    }

    public Hash root(int slot) {
        return tree(slot).allocationRoot();
    }

    public Hash seal(int slot) {
        return slot == Layout.PRIMARY
                ? requireNonNullElse(primary, Primary.EMPTY).seal()
                : slotSeals.get(slot);
    }

    public boolean describes(ObjectRecord root) {
        return describesContent(root) && attributesRoot.equals(root.attributesHash());
    }

    /** Content is what blobbers hold; it leaves out the attributes. */
    public boolean describesContent(ObjectRecord root) {
        return fileMetaRoot.equals(root.fileMetaHash())
                && slotRoots.equals(root.hashes())
                && slotSeals.equals(root.seals())
                && Objects.equals(primary, Primary.of(root))
                && size == root.size();
    }

    public boolean sameContentAs(AllocationVersion other) {
        return fileMetaRoot.equals(other.fileMetaRoot)
                && slotRoots.equals(other.slotRoots)
                && slotSeals.equals(other.slotSeals)
                && Objects.equals(primary, other.primary)
                && size == other.size;
    }

    public boolean sameRecordsAs(AllocationVersion other) {
        return sameContentAs(other) && attributesRoot.equals(other.attributesRoot);
    }

    /** Whether a marker is for a write by the owner directly on top of this version, which a rollback would undo. */
    public boolean isOvertakenBy(WriteMarker marker, int slot, String ownerId) {
        return marker.clientId().equals(ownerId)
                && !marker.isRollback()
                && marker.prevAllocationRoot().equals(root(slot));
    }

    @Override
    public String signedText() {
        return Hashes.join(
                "shardproof-version-1",
                allocationId,
                number,
                timestamp,
                fileMetaRoot,
                slotRoots.stream().map(Hash::hex).collect(Collectors.joining(",")),
                slotSeals.stream().map(Hash::hex).collect(Collectors.joining(",")),
                primary == null
                        ? ""
                        : String.join(
                                ",",
                                primary.tree().allocationRoot().hex(),
                                primary.tree().fileMetaRoot().hex(),
                                Long.toString(primary.tree().size()),
                                primary.seal().hex()),
                attributesRoot,
                size);
    }

    private AllocationVersion signedBy(Wallet owner) {
        return new AllocationVersion(
                allocationId,
                number,
                timestamp,
                fileMetaRoot,
                slotRoots,
                slotSeals,
                primary,
                attributesRoot,
                size,
                owner.sign(digest()));
    }
}
