package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.ledger.SlotState.HEALTHY;
import static org.shardproof.core.ledger.SlotState.REPAIRING;
import static org.shardproof.ledger.ScriptedOwner.adding;
import static org.shardproof.node.Refusals.assertRefused;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.WriteMarker;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

class CommitsTest {
    private SteppedLedger net;
    private ScriptedOwner owner;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 4, 10_000);
        owner = new ScriptedOwner(net);
    }

    @AfterEach
    void close() {
        net.close();
    }

    @Test
    void recordsFollowAdditionsAndRemovals() {
        owner.store("/a/it's \"b\"/c", 0, 1, 2);
        owner.store("/a/d", 0, 1, 2);
        assertThat(net.ledger.status(owner.wallet.id()).files()).isEqualTo(2);

        net.call(
                owner.wallet,
                owner.prepare(
                        List.of(
                                new ObjectChange.Remove(new RemotePath("/a/it's \"b\""), false),
                                new ObjectChange.Mkdir(new RemotePath("/e"), "")),
                        0,
                        1,
                        2));

        assertThat(net.ledger.objects(owner.id, Hash.NONE, "").objects())
                .extracting(ObjectRecord::path)
                .containsExactly(new RemotePath("/a/d"));
        assertThat(net.ledger
                        .objects(owner.id, RemotePath.ROOT.lookupHash(owner.id), "")
                        .objects())
                .extracting(ObjectRecord::path)
                .containsExactlyInAnyOrder(new RemotePath("/a"), new RemotePath("/e"));
        assertThat(net.ledger.objects(owner.id, new Hash("' or ''='"), "").objects())
                .isEmpty();
    }

    @Test
    void refusesRecordsThatAreNotTheOwnersOrNotWhatWasSigned() {
        Input.CommitObjects commit = owner.prepare(adding("/a", 10), 0, 1, 2);
        Input.CommitObjects swapped =
                new Input.CommitObjects(commit.version(), adding("/a", 12), commit.fileIdMeta(), commit.acknowledged());

        assertRefused(ErrorCode.INVALID_SIGNATURE, () -> net.call(owner.holder(0), commit));
        assertRefused(ErrorCode.FILE_META_ROOT_MISMATCH, () -> net.call(owner.wallet, swapped));
        assertRefused(ErrorCode.TOO_FEW_BLOBBERS, () -> net.call(owner.wallet, owner.prepare(adding("/a", 10), 0, 1)));
        assertRefused(
                ErrorCode.MAX_ALLOCATION_SIZE,
                () -> net.call(owner.wallet, owner.prepare(adding("/a", (1 << 20) + 1), 0, 1, 2)));
        assertThat(net.ledger.status("").files()).isZero();
    }

    @Test
    void aFenceShutsOutTheCommitThatWasUnderWay() {
        owner.store("/a", 0, 1, 2);
        Input.CommitObjects slow = owner.prepare(adding("/b", 10), 0, 1, 2);

        net.call(
                owner.wallet,
                new Input.CommitObjects(
                        owner.allocation().version().fence(owner.wallet), List.of(), Map.of(), List.of()));

        assertRefused(ErrorCode.CONFLICT, () -> net.call(owner.wallet, slow));
        assertThat(owner.states("/")).containsOnly(HEALTHY);
    }

    @Test
    void commitsTakeEffectWithoutARoundAndTheNextLogsThemOnce() {
        long height = net.height();
        List<Hash> sent = IntStream.range(0, 12)
                .mapToObj(n -> net.submit(owner.wallet, owner.prepare(adding("/" + n, 10), 0, 1, 2)))
                .toList();

        assertThat(owner.allocation().version().number()).isEqualTo(12);
        assertThat(net.height()).isEqualTo(height);
        net.audit();
        net.reopen();
        net.rounds(1);
        assertThat(sent).map(hash -> net.ledger.chain().confirmation(hash)).allSatisfy(confirmation -> {
            assertThat(confirmation.proves(confirmation.hash(), net.key.publicKey()))
                    .isTrue();
            assertThat(confirmation.outputOrThrow()).isEmpty();
        });
        assertThat(owner.allocation().version().number()).isEqualTo(12);
    }

    @Test
    void aCommitDoesNotOvertakeItsWalletsEarlierTransactions() {
        Input.CommitObjects commit = owner.prepare(adding("/a", 10), 0, 1, 2);
        long next = net.ledger.chain().account(owner.wallet.id()).nextNonce();

        assertThat(net.ledger.accept(net.signed(owner.wallet, next + 1, commit)).recorded())
                .isNull();
        net.rounds(1);
        assertThat(owner.allocation().version().number()).isZero();

        net.submit(owner.wallet, new Input.ReadPoolUnlock());
        net.rounds(2);
        assertThat(owner.allocation().version()).isEqualTo(commit.version());
    }

    @Test
    void markersAreRedeemedOnlyInTheirChainAndByTheirBlobber() {
        net.call(owner.wallet, owner.prepare(adding("/a", 10), 0, 1, 2));
        WriteMarker first = owner.marker(0, null);
        net.call(owner.wallet, owner.prepare(adding("/b", 10), 0, 1, 2));
        WriteMarker second = owner.marker(0, first);
        Input.CommitConnection both =
                owner.redemption(second, first.allocationRoot().bytes());

        assertRefused(ErrorCode.CHAIN_HASH_MISMATCH, () -> net.call(owner.holder(0), owner.redemption(second)));
        assertRefused(ErrorCode.WRITE_MARKER_VERIFICATION_FAILED, () -> net.call(owner.holder(1), both));
        assertRefused(
                ErrorCode.WRITE_MARKER_VERIFICATION_FAILED,
                () -> net.call(owner.holder(0), owner.redemption(first.signedBy(owner.holder(0)))));
        net.call(owner.holder(0), both);
        net.call(owner.holder(0), both);
        assertRefused(ErrorCode.CHAIN_HASH_MISMATCH, () -> net.call(owner.holder(0), owner.redemption(first)));

        assertThat(owner.slot(0).redeemed()).isEqualTo(second);
    }

    @Test
    void aBlobberThatNeverConfirmsIsCaughtUpAndOnlyNewerFilesAreDegraded() {
        owner.store("/old", 0, 1, 2);
        net.call(owner.wallet, owner.prepare(adding("/new", 10), 0, 1, 2));
        for (int slot = 0; slot < 2; slot++) {
            net.call(
                    owner.holder(slot),
                    owner.redemption(owner.marker(slot, owner.slot(slot).redeemed())));
        }
        assertThat(owner.states("/new")).containsOnly(HEALTHY);

        net.rounds(SteppedLedger.SEAL_GRACE);

        assertThat(owner.states("/old")).containsOnly(HEALTHY);
        assertThat(owner.states("/new")).containsExactly(HEALTHY, HEALTHY, REPAIRING);
        assertThat(owner.slot(2).repair().isCatchUp()).isTrue();
        assertThat(net.ledger.status(""))
                .extracting(
                        Replies.Status::files, Replies.Status::degraded, Replies.Status::lost, Replies.Status::repairs)
                .containsExactly(2L, 1L, 0L, 1L);
    }
}
