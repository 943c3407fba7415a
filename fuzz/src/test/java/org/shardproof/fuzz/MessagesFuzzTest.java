package org.shardproof.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.fuzz.Fuzzing.message;
import static org.shardproof.fuzz.Fuzzing.passes;
import static org.shardproof.fuzz.Fuzzing.unlessRefused;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.shardproof.core.ErrorBody;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.VoteKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.marker.MarkerChain;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.tree.RemotePath;

/** What arrives from other parties. */
class MessagesFuzzTest {
    private static final Wallet OWNER = Wallet.generate(new Random(1));
    private static final AllocationId ALLOCATION =
            new AllocationId(Hashes.sha3("allocation").hex());
    private static final String BLOBBER = Hashes.sha3("blobber").hex();

    /** The last block of a shard of three, whose first two have this hash together. */
    private static final byte[] LAST_BLOCK = "last".getBytes(UTF_8);

    private static final Hash ROOT = Hash.of(
            Hashes.sha256(Hashes.sha256("first two".getBytes(UTF_8)), Hashes.sha256(Hashes.sha256(LAST_BLOCK))));

    /** An owner can sign anything, so each marker is signed afresh. */
    @FuzzTest
    void writeMarkers(byte[] input) {
        WriteMarker previous = null;
        for (WriteMarker sent : message(input, WriteMarker[].class).orElse(new WriteMarker[0])) {
            if (sent == null) {
                return;
            }
            sent.isFrom(OWNER.publicKey(), ALLOCATION, new NodeId(BLOBBER));
            WriteMarker marker = sent.signedBy(OWNER);
            WriteMarker before = previous;
            if (!marker.isFrom(OWNER.publicKey(), ALLOCATION, new NodeId(BLOBBER))
                    || !passes(() -> MarkerChain.checkFollows(before, marker))) {
                return;
            }
            if (MarkerChain.areChained(before, marker)) {
                assertThat(MarkerChain.signedTotal(List.of(marker)).orElseThrow())
                        .isNotNegative();
            }
            previous = marker;
        }
    }

    @FuzzTest
    void readMarker(byte[] input) {
        message(input, ReadMarker.class)
                .filter(marker -> passes(() -> marker.checkSigned(ALLOCATION, OWNER.id(), new NodeId(BLOBBER))))
                .ifPresent(marker -> assertThat(marker.counter()).isPositive());
    }

    @FuzzTest
    void authTicket(byte[] input) {
        unlessRefused(() -> AuthTicket.parse(new String(input, UTF_8))).ifPresent(ticket -> {
            unlessRefused(() -> AuthTicket.parse(ticket.encoded()))
                    .ifPresentOrElse(
                            again -> assertThat(again).isEqualTo(ticket),
                            () -> assertThat(ticket.encoded()).hasSizeGreaterThan(6000));
            if (passes(() -> ticket.checkAdmits(BLOBBER, OWNER.publicKey(), ALLOCATION, 1000))) {
                assertThat(ticket.fileName()).as("the only one that was signed").isEqualTo("a:b");
            }
        });
    }

    @FuzzTest
    void transaction(byte[] input) {
        message(input, Transaction.class).ifPresent(transaction -> {
            passes(transaction::isAuthentic);
            passes(transaction::checkType);
        });
        Transaction call = new Transaction.Draft(
                        Transaction.CONTRACT_CALL, Transaction.STORAGE_CONTRACT, new String(input, UTF_8), 0)
                .signedBy(OWNER, "", 1, 1);
        unlessRefused(call::input)
                .ifPresent(parsed -> assertThat(
                                Transaction.call(OWNER, "", 1, 1, parsed).function())
                        .isEqualTo(call.function()));
    }

    @FuzzTest
    void rangeProof(byte[] input) {
        unlessRefused(() -> RangeProof.parse(input)).ifPresent(proof -> {
            for (int first = 0; first < 4; first++) {
                if (proof.proves(ROOT, 2L * Limits.BLOCK_BYTES + LAST_BLOCK.length, first, 1)) {
                    assertThat(first).isEqualTo(2);
                    assertThat(proof.data()).isEqualTo(LAST_BLOCK);
                }
            }
        });
    }

    /** A key, a signature and a proof of possession, on a line each. */
    @FuzzTest
    void key(byte[] input) {
        String[] lines = Arrays.copyOf(new String(input, UTF_8).split("\n", 3), 3);
        Arrays.setAll(lines, i -> lines[i] == null ? "" : lines[i]);
        PublicKey.parse(lines[0]).ifPresent(key -> {
            assertThat(new PublicKey(key.hex()).id()).isEqualTo(key.id());
            assertThat(key.verifies(ALLOCATION.hex(), lines[1]) && key.verifies(BLOBBER, lines[1]))
                    .as("one signature for two messages")
                    .isFalse();
        });
        passes(() -> new VoteKey.Claim(lines[0], lines[1], lines[2]).holdsFor(new NodeId(OWNER.id())));
    }

    @FuzzTest
    void path(byte[] input) {
        unlessRefused(() -> RemotePath.parse(new String(input, UTF_8))).ifPresent(path -> {
            assertThat(RemotePath.parse(path.text())).isEqualTo(path.check());
            assertThat(path.text().split("/")).doesNotContain(".", "..");
            if (!path.isRoot()) {
                RemotePath parent = path.parent().check();
                assertThat(parent.child(path.name())).isEqualTo(path);
                assertThat(parent.compareTo(path)).isNegative();
            }
        });
    }

    @FuzzTest
    void errorReply(byte[] input) {
        message(input, ErrorBody.class)
                .ifPresent(body ->
                        assertThat(body.toException("peer").getMessage()).hasSizeLessThan(700));
    }
}
