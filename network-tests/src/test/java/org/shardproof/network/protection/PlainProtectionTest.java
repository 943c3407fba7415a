package org.shardproof.network.protection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.tree.Attributes;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.simulation.cluster.StolenKey;

class PlainProtectionTest extends ProtectedFixture {
    private static final RemotePath A = new RemotePath("/dir/a");

    private Path file;

    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @BeforeEach
    void protect() throws IOException {
        file = stored("dir/a", 100_000);
        storage.protection().setPeriod(PERIOD);
    }

    @Test
    void theLedgerAndEachBlobberRefuseAThief() {
        StolenKey thief = thief();
        AllocationVersion before = owner.allocation().version();
        write("/b", "b");
        ObjectRecord a = owner.record(A.text());
        ObjectRecord b = owner.record("/b");

        assertBothRefuse(new ObjectChange.Remove(A, false));
        assertBothRefuse(new ObjectChange.Remove(RemotePath.ROOT, false));
        assertBothRefuse(new ObjectChange.Move(A.parent(), new RemotePath("/hidden")));
        assertBothRefuse(new ObjectChange.Remove(A, false), new ObjectChange.Mkdir(A, ""));
        assertBothRefuse(new ObjectChange.Remove(Protection.TOP, false));
        assertBothRefuse(new ObjectChange.Mkdir(
                Notice.of(thief.now() - PERIOD.toSeconds(), owner.id(), a).path(), ""));
        for (ObjectChange change : List.of(
                new ObjectChange.Put(A, b.coded(), a.attributes()),
                new ObjectChange.Touch(A, Instant.EPOCH.toString()),
                new ObjectChange.Put(
                        MinClient.PATH, b.coded(), new Attributes("", MinClient.mediaType(99), null, "")))) {
            assertRefused(ErrorCode.PROTECTED, "protect", () -> thief.record(change));
        }
        Notice understated = new Notice(thief.now() + 60, A.lookupHash(owner.id()), a.actualFileHash(), 1);
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "notice",
                () -> thief.record(new ObjectChange.Mkdir(understated.path(), "")));
        assertRefused(ErrorCode.PROTECTED, "protect", () -> thief.rollBackOnLedger(before));
        assertThatThrownBy(() -> thief.rollBackOn(0)).hasMessageContaining("protected");
        assertRefused(
                ErrorCode.PROTECTED, "protect", () -> owner.ledger.execute(new Input.CancelAllocation(owner.id())));

        assertThat(names("/")).containsExactly("b", "dir", "dir/a");
        assertThat(fetched(A.text())).hasSameBinaryContentAs(file);
        owner.awaitConfirmed();
    }

    @Test
    void aDeadWritersCommitIsUndoneOnlyBehindAFence() {
        thief().commitOn(0, new ObjectChange.Mkdir(new RemotePath("/unrecorded"), ""));
        owner.holder(0).reboot();
        assertThatThrownBy(() -> thief().rollBackOn(0)).hasMessageContaining("fenced");

        assertThat(storage.mkdir("/next").warnings()).isEmpty();
        assertThat(names("/")).containsExactly("dir", "dir/a", "next");
    }

    @Test
    void aNoticeIsShownCanBeWithdrawnAndCoversItsFileOnceWhenDue() throws IOException {
        TestCli cli = newCli();
        cli.run("rm", "/dir").assertOneLineFailure("/dir/a", "allocation notice");
        cli.run("rollback").assertOneLineFailure("protected");
        cli.run("allocation", "notice", "/dir").succeeded();
        assertThat(cli.run("allocation", "notices").out()).contains("1 object, 97.7 KiB", "/dir/a");
        assertThat(cli.run("allocation", "show").out()).contains("notice of 10 days; 1 notice");
        assertThat(alerts()).singleElement().asString().contains("97.7 KiB");
        cli.run("allocation", "withdraw").succeeded();
        assertThat(alerts()).isEmpty();

        storage.protection().giveNotice("/dir");
        owner.corruptShard(A.text(), 1);
        assertThat(owner.challenge(1)).isEqualTo(Outcome.WRONG);
        net.await("the slot to be rebuilt", () -> owner.slot(1).state() == SlotState.VERIFYING);
        net.skip(PERIOD.minusHours(1));
        assertBothRefuse(new ObjectChange.Remove(A, false));
        assertThatThrownBy(() -> thief().commitOn(1, new ObjectChange.Remove(A, false)))
                .hasMessageContaining("protected");

        net.skip(Duration.ofHours(2));
        storage.remove("/");
        assertThat(names("/")).isEmpty();
        storage.put(file, A.text(), Progress.NONE);
        assertRefused(ErrorCode.PROTECTED, "protect", () -> storage.remove(A.text()));
        assertThat(storage.protection().notices()).isEmpty();
    }

    @Test
    void shorteningAndCancellingTakeNotice() {
        TestCli cli = newCli();
        cli.run("allocation", "protect", "1d").assertOneLineFailure("cannot be shortened", "due");
        cli.run("allocation", "cancel", "--delete-files").assertOneLineFailure("cannot be cancelled", "due");
        assertThat(alerts()).singleElement().asString().contains("to cancel it", "to shorten");

        letThePeriodPass();
        assertThat(cli.run("allocation", "protect", "1d", "--json")
                        .json()
                        .get("protect_seconds")
                        .asLong())
                .isEqualTo(86_400);
        storage.rental().end();
        assertThat(storage.rental().endsAt()).isPresent();
    }

    @Test
    void thePeriodIsPaidInAdvance() {
        Duration year = Duration.ofDays(365);
        Protection.Period unpaid = new Protection.Period(year.toSeconds(), thief().now() + 60);
        assertRefused(
                ErrorCode.INSUFFICIENT_BALANCE,
                "in advance",
                () -> thief().record(new ObjectChange.Mkdir(unpaid.path(), "")));
        storage.protection().setPeriod(year);
        net.skip(Duration.ofDays(40));
        net.advance(Duration.ofSeconds(30));

        long balance = owner.ledger.chain().account(owner.wallet.id()).balance();
        owner.ledger.chain().execute(Transaction.Draft.transfer(net.ledgerKey.id(), balance));
        storage.rental().setAutoRenew(false);
        net.skip(year);
        net.advance(Duration.ofSeconds(30));

        assertThat(storage.rental().terms().expired()).isFalse();
        assertThat(fetched(A.text())).hasSameBinaryContentAs(file);
        newCli().run("ledger", "verify").succeeded();
    }
}
