package org.shardproof.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.audit.LedgerAudit;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.audit.PublicReceipt;
import org.shardproof.core.books.BookPage;
import org.shardproof.core.books.Coins;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.Attributes;

/** Hashes over a whole tree confirm a guess at its files, unless those are encrypted. */
class TreeHashPrivacyTest {
    private SteppedLedger net;
    private Wallet stranger;

    @BeforeEach
    void open(@TempDir Path directory) {
        net = new SteppedLedger(directory, 3, 10_000);
        stranger = net.funded(Coins.CREDIT);
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** One file is written, and one slot is rebuilt, so there are markers of the owner and of the ledger. */
    private ScriptedOwner store(boolean encrypted) {
        ScriptedOwner owner = new ScriptedOwner(
                net,
                net.funded(10_000_000 * Coins.CREDIT),
                ScriptedOwner.request(net, 1 << 20).with(false, encrypted));
        ObjectChange.Put file =
                (ObjectChange.Put) ScriptedOwner.adding("/only", 1000).get(0);
        owner.commit(
                List.of(
                        encrypted
                                ? new ObjectChange.Put(file.path(), file.content(), Attributes.NONE.withKey("key"))
                                : file),
                0,
                1,
                2);
        net.call(owner.holder(2), new Input.ReportLoss(owner.id));
        owner.rebuild(owner.slot(2).repair());
        return owner;
    }

    private static List<String> treeHashes(ScriptedOwner owner) {
        AllocationVersion version = owner.allocation().version();
        return Stream.of(
                        Stream.of(
                                version.fileMetaRoot().hex(),
                                version.attributesRoot().hex(),
                                version.signature()),
                        version.slotSeals().stream().map(Hash::hex),
                        owner.allocation().blobberDetails().stream()
                                .map(slot -> slot.redeemed().signature()))
                .flatMap(hashes -> hashes)
                .toList();
    }

    private String shownTo(Wallet reader) {
        return PrivacyTest.everything(net, PrivacyTest.viewer(net, reader));
    }

    /** The ledger shows the log as it would to {@code shownAsTo}. */
    private LedgerAudit.Report audit(Wallet auditor, Wallet shownAsTo) {
        return audit(auditor, shownAsTo, UnaryOperator.identity());
    }

    private LedgerAudit.Report audit(Wallet auditor, Wallet shownAsTo, UnaryOperator<Receipt> tampering) {
        PublicLog log = net.ledger.chain().log(PrivacyTest.viewer(net, shownAsTo));
        PublicLog signed = new PublicLog() {
            @Override
            public Page rounds(long from) {
                return new Page(log.rounds(from).rounds().stream()
                        .map(round -> new LoggedRound(
                                round.hash(),
                                round.header(),
                                round.transactions().stream().map(tampering).toList()))
                        .toList());
            }

            @Override
            public BookPage books(long checkpoint, String after) {
                return log.books(checkpoint, after);
            }

            @Override
            public String readerId() {
                return auditor.id();
            }
        };
        return LedgerAudit.run(signed, net.key.publicKey(), null);
    }

    @Test
    void aStrangerIsShownNoHashOfAPlainTreeAndCanStillCheckTheBooks() {
        ScriptedOwner owner = store(false);

        assertThat(treeHashes(owner)).noneMatch(shownTo(stranger)::contains).allMatch(shownTo(owner.wallet)::contains);
        assertThat(PrivacyTest.viewer(net, stranger)
                        .see(owner.allocation())
                        .version()
                        .size())
                .isEqualTo(500);
        assertThat(audit(stranger, stranger).summarised())
                .as("four markers, and the request for the ledger's")
                .isEqualTo(5);
    }

    @Test
    void theOwnerAndTheOperatorCheckEveryMarker() {
        ScriptedOwner owner = store(false);

        assertThat(List.of(owner.wallet, net.operator))
                .allMatch(
                        reader -> audit(reader, reader).summarised() == 1,
                        "only the request for a marker is summarised");
        assertThatThrownBy(() -> audit(owner.wallet, stranger))
                .hasMessageContaining("cannot be withheld from its owner");
    }

    @Test
    void anybodyChecksTheMarkersOfAnEncryptedAllocation() {
        store(true);

        assertThat(audit(stranger, stranger).summarised()).isEqualTo(1);
        assertThatThrownBy(() -> audit(stranger, stranger, shown -> PublicReceipt.of(shown, (id, bytes) -> true)))
                .hasMessageContaining("on an encrypted allocation");
    }
}
