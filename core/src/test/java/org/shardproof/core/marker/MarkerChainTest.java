package org.shardproof.core.marker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Refusals.assertRefused;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;

class MarkerChainTest {
    private static final WriteMarker FIRST = write(null, 100, 10);
    private static final WriteMarker SECOND = write(FIRST, 300, 20);

    @Property(seed = "1", tries = 40)
    void eachMarkerFollowsItsPredecessorAndNoneFollowsALaterOne(@ForAll long seed, @ForAll boolean chained) {
        Random random = new Random(seed);
        List<WriteMarker> chain = new ArrayList<>();
        WriteMarker last = null;
        for (int time = 1; time <= 10; time++) {
            // Three trees only, so that roots recur and old markers fit by root.
            long size = ((last == null ? 0 : last.chainSize()) + 1 + random.nextInt(2)) % 3;
            boolean undo = last != null && !last.isRollback() && random.nextInt(3) == 0;
            last = undo ? last.rollback(Hash.NONE, OWNER) : write(last, size, time);
            WriteMarker next = chained ? last : unchained(last);

            MarkerChain.checkFollows(chain.isEmpty() ? null : chain.get(chain.size() - 1), next);
            chain.add(next);

            assertThat(MarkerChain.signedTotal(chain)).hasValue(last.chainSize());
            for (WriteMarker old : chain) {
                assertThatThrownBy(() -> MarkerChain.checkFollows(next, old)).isInstanceOf(ShardproofException.class);
            }
        }
    }

    @Test
    void eachBrokenLinkHasItsCode() {
        assertBroken(ErrorCode.ALLOCATION_ROOT_MISMATCH, null, SECOND);
        assertBroken(ErrorCode.CHAIN_HASH_MISMATCH, FIRST, with(SECOND, "/chain_hash", FIRST.chainHash()));
        assertBroken(ErrorCode.INVALID_CHAIN_SIZE, FIRST, with(SECOND, "/chain_size", 301));
        assertBroken(ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, FIRST, with(SECOND, "/timestamp", 9));
    }

    @Test
    void twoWritesShareASecondOnlyWithinAChainOfHashes() {
        ErrorCode code = ErrorCode.WRITE_MARKER_VERIFICATION_FAILED;
        WriteMarker third = write(SECOND, 100, 20);
        WriteMarker emptying = WriteMarker.next(SECOND, ALLOCATION, BLOBBER, WriteMarker.Tree.of(null), 20, OWNER);

        assertThat(MarkerChain.checkFollows(SECOND, third)).isEqualTo(-200);
        assertBroken(code, unchained(SECOND), third);
        assertBroken(code, SECOND, unchained(third));
        assertBroken(code, SECOND, emptying);
        assertBroken(code, emptying, write(emptying, 100, 20));
        assertBroken(code, FIRST, write(FIRST, 300, 10));
    }

    @Test
    void aTotalCannotBeNegativeOrWrapAround() {
        assertBroken(ErrorCode.INVALID_CHAIN_SIZE, FIRST, write(FIRST, -1, 20));
        assertBroken(ErrorCode.INVALID_CHAIN_SIZE, FIRST, write(FIRST, Long.MIN_VALUE, 20));
    }

    @Test
    void aRollbackUndoesExactlyTheLatestWrite() {
        WriteMarker undo = SECOND.rollback(FIRST.fileMetaRoot(), OWNER);
        ErrorCode code = ErrorCode.WRITE_MARKER_VERIFICATION_FAILED;

        MarkerChain.checkFollows(SECOND, undo);
        MarkerChain.checkFollows(SECOND, with(undo, "/size", 0));
        assertBroken(code, SECOND, with(undo, "/size", -1));
        assertBroken(code, SECOND, with(undo, "/timestamp", 21));
        assertBroken(code, SECOND, with(FIRST.rollback(Hash.NONE, OWNER), "/timestamp", 20));
        assertBroken(code, undo, undo.rollback(Hash.NONE, OWNER));
        assertBroken(code, null, FIRST.rollback(Hash.NONE, OWNER));
    }

    @Test
    void theOwnerNeverSignsATotalTakenFromAnUnsignedField() {
        WriteMarker first = with(unchained(FIRST), "/chain_size", 7);
        WriteMarker second = with(unchained(SECOND), "/chain_size", 200);

        assertThat(second.isFrom(OWNER.publicKey(), ALLOCATION, BLOBBER)).isTrue();
        assertThat(MarkerChain.signedTotal(List.of(first, second, second.rollback(Hash.NONE, OWNER))))
                .hasValue(100);
        assertThat(write(first, 300, 20).size()).isEqualTo(200);
        assertRefused(ErrorCode.INVALID_CHAIN_SIZE, () -> write(second, 500, 30));
    }

    @Test
    void aSignatureCannotBeReadWithItsFieldsShifted() {
        // The chained text, with two more colons, spelled by a marker that claims to have no chain.
        WriteMarker shifted = new WriteMarker(
                FIRST.allocationRoot(),
                Hash.NONE,
                new Hash(FIRST.fileMetaRoot() + ":" + FIRST.chainHash()),
                ALLOCATION,
                BLOBBER,
                OWNER.id() + ":100",
                100,
                0,
                Hash.NONE,
                10,
                FIRST.signature());

        assertThat(OWNER.publicKey().signed(shifted)).isTrue();
        assertThat(shifted.isFrom(OWNER.publicKey(), ALLOCATION, BLOBBER)).isFalse();
    }

    private static WriteMarker write(@Nullable WriteMarker previous, long size, long time) {
        WriteMarker.Tree tree = new WriteMarker.Tree(Hashes.sha3("root " + size), Hashes.sha3("meta " + size), size);
        return WriteMarker.next(previous, ALLOCATION, BLOBBER, tree, time, OWNER);
    }

    private static WriteMarker unchained(WriteMarker marker) {
        return with(with(marker, "/chain_hash", ""), "/chain_size", 0).signedBy(OWNER);
    }

    private static void assertBroken(ErrorCode code, @Nullable WriteMarker previous, WriteMarker next) {
        assertRefused(code, () -> MarkerChain.checkFollows(previous, next));
    }
}
