package org.shardproof.core.proof;

import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Parties.BLOBBER;
import static org.shardproof.core.Parties.LEDGER;
import static org.shardproof.core.Parties.OWNER;
import static org.shardproof.core.Parties.STRANGER;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** Answers whose markers claim that the challenged data is no longer owed. */
class ForgedMarkerTest {
    private static final Ref EMPTIED = Ref.directory(ALLOCATION, RemotePath.ROOT, "", List.of());
    private static final WriteMarker.Tree NOTHING = new WriteMarker.Tree(EMPTIED.hash(), EMPTIED.fileMetaHash(), 0);
    private static final String OTHER = Hashes.sha3("other").hex();

    private final HeldSlot slot = new HeldSlot().put("/file", 70_000);
    private final WriteMarker stored = slot.last();

    @Test
    void theOwnersOwnDeleteDoesEmptyTheSlot() {
        emptiedBy(stored, delete(stored, ALLOCATION, BLOBBER, OWNER)).assertPasses();
    }

    @Test
    void aDeleteForAnotherBlobberOrAllocation() {
        for (WriteMarker foreign : List.of(
                delete(stored, ALLOCATION, new NodeId(OTHER), OWNER),
                delete(stored, new AllocationId(OTHER), BLOBBER, OWNER))) {
            emptiedBy(stored, foreign).assertFails("a later marker is not the owner's");
            emptiedBy(stored, with(with(foreign, "/blobber_id", BLOBBER), "/allocation_id", ALLOCATION))
                    .assertFails("a later marker is not the owner's");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/blobber_id", "/allocation_id"})
    void aFirstMarkerForAnotherBlobberOrAllocation(String field) {
        slot.answer(1).markers(with(stored, field, OTHER).signedBy(OWNER)).assertFails("not the challenged one");
    }

    @Test
    void aDeleteByAStrangerOrTheLedger() {
        for (Wallet signer : List.of(STRANGER, LEDGER)) {
            WriteMarker marker = delete(stored, ALLOCATION, BLOBBER, signer);
            emptiedBy(stored, marker).assertFails("a later marker is not the owner's");
            emptiedBy(stored, with(marker, "/client_id", OWNER.id()).signedBy(signer))
                    .assertFails("a later marker is not the owner's");
        }
    }

    @Test
    void aLedgerMarkerOutsideARecordedRepair() {
        slot.answer(1).markers(slot.repair().last()).assertFails("not the challenged one");
    }

    @Test
    void aRepairVouchesForOneLedgerMarkerOnly() {
        WriteMarker repaired = slot.repair().last();

        emptiedBy(repaired, delete(repaired, ALLOCATION, BLOBBER, LEDGER))
                .assertFails("a later marker is not the owner's");
        emptiedBy(with(repaired, "/client_id", STRANGER.id()).signedBy(STRANGER))
                .assertFails("not the challenged one");
    }

    @Test
    void theRollbackOfAFirstWriteDoesNotUndoARepair() {
        // A repair marker starts a chain, so it repeats the root, time and chain hash of a first write.
        slot.repair()
                .answer(1)
                .markers(slot.last(), stored.rollback(Hash.NONE, OWNER))
                .set("/object_path", null)
                .assertFails("does not undo");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anOldDeletePlayedAgainWhenTheRootRecurs(boolean chained) {
        slot.remove("/file").rollback();
        if (!chained) {
            slot.unchain();
        }

        emptiedBy(slot.last(), slot.marker(1)).assertFails(chained ? "chain hash does not continue" : "not newer");
        emptiedBy(slot.marker(0), slot.marker(1)).assertFails("not the challenged one");
    }

    @Test
    void anEarlierMarkerWithTheChallengedRootAndTime() {
        WriteMarker first = slot.put("/more", 5).last();
        WriteMarker deleted = WriteMarker.next(first, ALLOCATION, BLOBBER, NOTHING, first.timestamp(), OWNER);
        WriteMarker again = WriteMarker.next(
                deleted, ALLOCATION, BLOBBER, WriteMarker.Tree.of(slot.root()), first.timestamp(), OWNER);
        Answer answer = emptiedBy(first, deleted);

        answer.assertPasses();
        new Answer(with(answer.challenge(), "/chain_hash", again.chainHash()), answer.request())
                .assertFails("not the challenged one");
    }

    @Test
    void anUndoneDeletePlayedAgainAfterARepair() {
        slot.remove("/file").rollback().repair();

        emptiedBy(slot.last(), slot.marker(1)).assertFails("not newer");
    }

    @Test
    void markersReorderedToEndOnTheEmptyTree() {
        slot.remove("/file").put("/again", 70_000);

        slot.answer(0, 1)
                .listing(EMPTIED)
                .markers(stored, slot.marker(2), slot.marker(1))
                .assertFails("previous root");
    }

    @Test
    void theRollbackOfAnEarlierWrite() {
        slot.rollback().put("/file", 70_000);

        slot.answer(1)
                .markers(slot.last(), slot.marker(1))
                .set("/object_path", null)
                .assertFails("does not undo");
    }

    @Test
    void aRollbackMadeByEditingTheWrite() {
        WriteMarker fake = with(stored, "/allocation_root", "");

        slot.answer(1).markers(stored, fake).set("/object_path", null).assertFails("a later marker is not the owner's");
    }

    @Test
    void aRealRollbackStillOwesTheEarlierTree() {
        slot.put("/undone", 5).rollback();

        slot.answer(1, 1).set("/object_path", null).assertFails("no object path was sent");
        slot.answer(1, 1).listing(EMPTIED).assertFails("not for the listed tree");
    }

    @Test
    void chainFieldsStrippedChangedOrAdded() {
        slot.answer(1).markers(with(stored, "/chain_hash", "")).assertFails("not the challenged one");
        slot.answer(1).markers(with(stored, "/chain_size", 0)).assertFails("not the challenged one");
        slot.unchain()
                .answer(1)
                .markers(with(slot.last(), "/chain_hash", OTHER))
                .assertFails("not the challenged one");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a", "abcd", "zz"})
    void aSignedHashOfAnOddShape(String hash) {
        WriteMarker odd = with(delete(stored, ALLOCATION, BLOBBER, OWNER), "/chain_hash", hash)
                .signedBy(OWNER);

        emptiedBy(stored, odd).assertFails("a later marker is not the owner's");
    }

    /** Markers show no end, so only the ledger's record of the owner's version can tell that one was held back. */
    @Test
    void aRollbackThatIsHeldBackFailsWhileTheLedgerRecordsTheFile() {
        Hash commitment = Challenge.commitment("challenge", slot.node("/file").hash());
        slot.remove("/file").rollback();
        Answer heldBack = slot.answer(0, 1).listing(EMPTIED).markers(stored, slot.marker(1));
        Challenge named = with(heldBack.challenge(), "/file_commitment", commitment);

        new Answer(named, heldBack.request()).assertFails("another file than the ledger's records");
        new Answer(named.withFileGone(), heldBack.request()).assertPasses();
    }

    @Test
    void onlyTheNamedFileCanBeProvedWithoutATree() {
        slot.put("/kept", 70_000);
        Answer unnamed = slot.answer(0, 1).set("/object_path", null);
        Answer named = new Answer(
                with(
                        unnamed.challenge(),
                        "/file_commitment",
                        Challenge.commitment("challenge", slot.node("/file").hash())),
                unnamed.request());
        Ref kept = slot.node("/kept");

        alone(named, slot.node("/file"), "/file").assertPasses();
        alone(named, slot.node("/file"), "/kept").assertFails("does not lead to the shard's fixed Merkle root");
        alone(named, kept, "/kept").assertFails("not the one that the ledger has named");
        alone(named, with(kept, "/hash", slot.node("/file").hash()), "/kept").assertFails("does not match its hash");
        alone(unnamed, kept, "/kept").assertFails("not the one that the ledger has named");
    }

    private Answer alone(Answer answer, Ref file, String proved) {
        return answer.set("/file", file)
                .set("/challenge_proof", slot.prove(proved, answer.challenge().leaf()));
    }

    private Answer emptiedBy(WriteMarker... markers) {
        return slot.answer(1).listing(EMPTIED).markers(markers);
    }

    private static WriteMarker delete(
            WriteMarker previous, AllocationId allocationId, NodeId blobberId, Wallet signer) {
        return WriteMarker.next(previous, allocationId, blobberId, NOTHING, previous.timestamp() + 1, signer);
    }
}
