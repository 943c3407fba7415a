package org.shardproof.core.proof;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.Ref;
import org.shardproof.core.tree.RemotePath;

/** Answers that list the signed tree so that the seed finds no block, or not the one it should. */
class ForgedListingTest {
    private final HeldSlot slot =
            new HeldSlot().put("/dir/one", 140_000).put("/dir/two", 70_000).put("/file", 70_000);

    @Test
    void aRootWithoutItsChildren() {
        slot.answer(1).listing(weightless(slot.root())).assertFails("/ does not match its children");
    }

    @Test
    void filesOfNoBlocks() {
        slot.answer(1)
                .listing(rootOver(weightless(slot.node("/dir")), with(slot.node("/file"), "/num_of_blocks", 0)))
                .assertFails("/file does not match its hash");
    }

    @ParameterizedTest
    @ValueSource(longs = {Long.MIN_VALUE, -2, 0, 3, 210_001, Long.MAX_VALUE})
    void aBlockCountThatTheDirectorysSizeRulesOut(long blocks) {
        slot.answerFor("/file")
                .set("/object_path/path/list/0/num_of_blocks", blocks)
                .assertFails("block count that its size rules out");
    }

    @Test
    void anExpandedDirectoryWithAnotherCountThanItsChildren() {
        slot.answerFor("/dir/one")
                .set("/object_path/path/list/0/num_of_blocks", 4)
                .assertFails("/dir does not match its children");
        slot.answerFor("/dir/one")
                .set("/object_path/path/num_of_blocks", 1)
                .assertFails("/ does not match its children");
    }

    @Test
    void sizesThatFallShortOfTheSignedTotal() {
        Answer answer = slot.answer(1);
        Ref root = rootOver(weightless(slot.node("/dir")), slot.node("/file"));

        proving(answer, root, "/file").assertFails("do not add up to the signed size");
        answer.listing(hollowRoot()).assertFails("do not add up to the signed size");
    }

    @Test
    void noBlocksUnderMarkersThatSignNoTotal() {
        slot.unchain().answer(1).listing(hollowRoot()).assertFails("nothing shows that the tree has no blocks");
        slot.answer(0, 1).listing(hollowRoot()).assertFails("do not add up to the signed size");
    }

    @Test
    void anEmptyDirectoryThatTakesOverTheSizeOfAFullOne() {
        slot.mkdir("/void");
        Ref padded = with(with(slot.node("/void"), "/size", 210_000), "/num_of_blocks", 4);

        slot.answer(1)
                .listing(rootOver(weightless(slot.node("/dir")), slot.node("/file"), padded))
                .assertFails("/void is empty");
    }

    @Test
    void sizesThatWrapAroundToTheSignedTotal() {
        Answer answer = slot.answer(1).listing(hollowRoot());
        for (String child : List.of("/object_path/path/list/0", "/object_path/path/list/1")) {
            answer = answer.set(child + "/size", Long.MAX_VALUE).set(child + "/num_of_blocks", Long.MAX_VALUE);
        }

        answer.assertFails("pass 64 bits");
        answer.set("/object_path/path/list/0/size", -1).assertFails("block count that its size rules out");
    }

    @Test
    void theBlockLiesInADirectoryThatIsLeftClosed() {
        slot.answerFor("/dir/one")
                .listing(rootOver(slot.node("/dir"), slot.node("/file")))
                .assertFails("does not list it");
    }

    @Test
    void theRootsChildrenPassedOffAsItsId() {
        Ref empty = Ref.directory(ALLOCATION, RemotePath.ROOT, hashesOf("/"), List.of());

        assertThat(empty.hash()).isEqualTo(slot.root().hash());
        slot.answer(1).listing(empty).assertFails("is not the root");
    }

    @Test
    void aDirectorysChildrenPassedOffAsItsIdOrName() {
        Ref real = slot.node("/dir");
        Ref longId = Ref.directory(ALLOCATION, new RemotePath("/dir"), real.fileId() + hashesOf("/dir"), List.of());
        Ref longName = Ref.directory(
                ALLOCATION,
                new RemotePath("/dir:" + real.fileId() + slot.node("/dir/one").hash()),
                slot.node("/dir/two").hash().hex(),
                List.of());

        for (Ref empty : List.of(longId, longName)) {
            assertThat(empty.hash()).isEqualTo(real.hash());
            slot.answer(1).listing(rootOver(empty, slot.node("/file"))).assertFails("has a malformed id");
        }
    }

    @Test
    void aFilesFieldsPassedOffAsTheNameOfAnEmptyDirectory() {
        Ref file = slot.node("/file");
        String fields = Hashes.join(
                "f",
                file.name(),
                file.path(),
                file.size(),
                file.validationRoot(),
                file.fixedMerkleRoot(),
                file.actualFileSize(),
                file.actualFileHash(),
                file.chunkSize());
        Ref empty = Ref.directory(ALLOCATION, new RemotePath(fields), file.fileId(), List.of());

        assertThat(empty.hash()).isEqualTo(file.hash());
        slot.answer(1).listing(rootOver(slot.node("/dir"), empty)).assertFails("must start with /");
    }

    @Test
    void twoChildrenPassedOffAsOneHash() {
        Ref root = rootOver(with(weightless(slot.node("/dir")), "/hash", hashesOf("/")));

        assertThat(root.hash()).isEqualTo(slot.root().hash());
        slot.answer(1).listing(root).assertFails("has a malformed hash");
    }

    @Test
    void childrenMovedRepeatedOrLeftOut() {
        Ref dir = slot.node("/dir");
        Ref file = slot.node("/file");
        Answer answer = slot.answer(1);

        answer.listing(rootOver(file, dir)).assertFails("out of order");
        answer.listing(rootOver(dir, file, file)).assertFails("out of order");
        answer.listing(rootOver(slot.node("/dir/one"), file)).assertFails("listed in another directory");
        answer.listing(rootOver(dir, with(file, "/type", "x"))).assertFails("neither a file nor a directory");
        proving(answer, rootOver(file), "/file").assertFails("not for the listed tree");
    }

    /** A closed directory may claim any block count that its size allows, and a file may be listed as one. */
    @Test
    void steeringTheSeedToAKeptFileFailsOnceTheLedgerNamesTheFile() {
        HeldSlot flat = new HeldSlot().put("/kept", 70_000).put("/lost", 700_000);
        Answer answer = flat.answerFor("/lost");
        long blocks = LongStream.rangeClosed(11, 700_000)
                .filter(claimed -> answer.challenge().block(2 + claimed) <= 2)
                .findFirst()
                .orElseThrow();
        Ref closed = with(with(flat.node("/lost"), "/type", "d"), "/num_of_blocks", blocks);

        Answer steered = answer.listing(rootOver(flat.node("/kept"), closed))
                .set("/object_path/meta_data", flat.node("/kept"))
                .set("/challenge_proof", flat.prove("/kept", answer.challenge().leaf()));
        Challenge aimed =
                with(answer.challenge(), "/file_path_hash", flat.node("/lost").lookupHash());

        steered.assertPasses();
        new Answer(aimed, steered.request()).assertFails("another file than the ledger's records");
        new Answer(aimed, answer.request()).assertPasses();
    }

    private Answer proving(Answer answer, Ref root, String path) {
        return answer.listing(root)
                .set("/object_path/meta_data", slot.node(path))
                .set("/challenge_proof", slot.prove(path, answer.challenge().leaf()));
    }

    /** The signed root, with every child listed as a closed directory of no size. */
    private Ref hollowRoot() {
        return rootOver(slot.children("/").stream()
                .map(child -> with(weightless(child), "/type", "d"))
                .toArray(Ref[]::new));
    }

    private String hashesOf(String directory) {
        return slot.children(directory).stream()
                .map(child -> child.hash().hex())
                .collect(Collectors.joining(":"));
    }

    private static Ref weightless(Ref node) {
        return with(with(node, "/size", 0), "/num_of_blocks", 0);
    }

    private static Ref rootOver(Ref... children) {
        return Ref.directory(ALLOCATION, RemotePath.ROOT, "", List.of(children)).expanded(List.of(children));
    }
}
