package org.shardproof.network.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Placement;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.CommandResult;

class ReplaceBlobberTest extends StorageFixture {
    @Override
    protected Owner newOwner() {
        return net.newOwner(SMALL);
    }

    @Test
    void theSlotGoesToTheNamedBlobberThoughTheCommandIsKilled() throws IOException {
        Path file = stored("file", 100_000);
        TestNode from = owner.holder(0);
        TestNode to = spare().get(1);
        assertThatThrownBy(() -> through(net.cutWhen(call -> owner.slot(0).repair() != null))
                        .placement()
                        .replaceBlobber(from.name(), to.name(), false))
                .hasMessageContaining("cut off");
        net.await("the slot to move", () -> owner.holder(0).equals(to));

        TestCli cli = newCli();
        assertThat(cli.run("allocation", "replace-blobber", from.name(), "--with", to.name())
                        .succeeded()
                        .out())
                .contains("Slot 0 has moved from " + from.name() + " to " + to.name());
        cli.run("ledger", "verify").succeeded();
        from.stop();
        owner.stopHolders(1);
        assertThat(fetched("file")).hasSameBinaryContentAs(file);
    }

    @Test
    void theLedgerChoosesNoBlobberThatWasReplacedAndWaitsForNoneThatIsOffline() throws IOException {
        stored("file", 1000);
        TestNode first = owner.holder(0);
        spare().stream().skip(1).forEach(TestNode::stop);
        Placement.Replaced replaced = storage.placement().replaceBlobber(first.name(), null, false);
        assertThat(replaced)
                .isEqualTo(
                        new Placement.Replaced(0, first.name(), owner.holder(0).name()));

        String second = owner.stopHolders(1).get(0);
        assertRefused(
                ErrorCode.TOO_FEW_BLOBBERS,
                "no other blobber",
                () -> storage.placement().replaceBlobber(second, null, false));
        assertThat(storage.placement()
                        .replaceBlobber(second, first.name(), false)
                        .to())
                .isEqualTo(first.name());
    }

    @Test
    void aRefusalNamesItsCauseAndChangesNothing() {
        TestNode holder = owner.holder(0);
        TestNode offline = spare().get(0);
        offline.stop();
        Placement placement = storage.placement();

        assertRefused(
                ErrorCode.TOO_FEW_BLOBBERS,
                "it is offline",
                () -> placement.replaceBlobber(holder.name(), offline.name(), false));
        assertRefused(
                ErrorCode.TOO_FEW_BLOBBERS,
                "it has another",
                () -> placement.replaceBlobber(holder.name(), owner.holder(1).name(), false));
        assertRefused(
                ErrorCode.NOT_FOUND, "holds no slot", () -> placement.replaceBlobber(offline.name(), null, false));
        assertRefused(ErrorCode.NOT_FOUND, "no blobber named", () -> placement.replaceBlobber("nobody", null, false));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the owner",
                () -> net.clients(net.newWallet(Scheme.ED25519))
                        .ledger()
                        .execute(new Input.ReplaceBlobber(owner.id(), holder.id(), NodeId.NONE, false)));
        offline.start();
        net.advance(TestNetwork.ROUND.multipliedBy(3));
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
    }

    @Test
    void aProtectedAllocationNeedsNoticeOfThatVeryReplacement() throws IOException {
        stored("file", 1000);
        storage.protection().setPeriod(Duration.ofDays(10));
        String from = owner.holder(0).name();
        String to = spare().get(0).name();
        Placement placement = storage.placement();

        assertRefused(ErrorCode.PROTECTED, "before its notice is due", () -> placement.replaceBlobber(from, to, false));
        assertThat(storage.protection().notices())
                .singleElement()
                .matches(notice -> notice.replace() && notice.objects() == 0);
        assertThat(net.ledger.status("").alerts())
                .extracting(Alert::message)
                .anyMatch(text -> text.contains("to replace a blobber"));
        net.skip(Duration.ofDays(11));
        net.advance(TestNetwork.ROUND.multipliedBy(2));
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();

        assertRefused(
                ErrorCode.PROTECTED,
                "without notice",
                () -> owner.ledger.execute(new Input.ReplaceBlobber(
                        owner.id(), owner.holder(0).id(), spare().get(1).id(), false)));
        assertThat(placement.replaceBlobber(from, to, false).to()).isEqualTo(to);
        assertThat(storage.protection().notices()).isEmpty();
    }

    @Test
    @Tag("soak")
    void aCallOffThatComesTooLateSaysThatTheSlotHasMoved() throws IOException {
        stored("file", 1000);
        TestNode from = owner.holder(0);
        TestNode to = spare().get(0);

        owner.ledger.execute(new Input.ReplaceBlobber(owner.id(), from.id(), to.id(), false));
        // A drain keeps the order open, as the ledger's countersignature does.
        net.ledger.execute(new Input.DrainNode(from.id(), true));
        net.await("the order", () -> owner.slot(0).repair() != null);

        Placement.Replaced result = storage.placement().replaceBlobber(from.name(), from.name(), false);

        assertThat(result.to()).isEqualTo(to.name());
    }

    @Test
    void aDrainNamesTheAllocationsThatItLeavesOnOneMachine() throws IOException {
        stored("file", 1000);
        TestCli cli = newCli();
        TestNode kept = owner.holder(1);
        String first = owner.holder(0).name();
        TestNode elsewhere = spare().get(0);
        spare().stream()
                .skip(1)
                .forEach(node -> cli.run("node", "set", node.name(), "--failure-domain", kept.name())
                        .succeeded());

        CommandResult harmless = cli.run("node", "drain", first, "--wait").succeeded();
        CommandResult risky =
                cli.run("node", "drain", elsewhere.name(), "--wait", "--json").succeeded();

        assertThat(harmless.err()).isEmpty();
        assertThat(harmless.out()).contains(first + " has been drained, and holds 0 slots");
        String crowded = " 2 of 3 slots on '" + kept.name() + "'";
        assertThat(risky.err())
                .containsSubsequence(owner.id().shortForm() + " will have" + crowded, "--undo", "now has" + crowded);
        assertThat(risky.json().get("at_risk").get(0).asText()).isEqualTo(storage.id());
    }

    private List<TestNode> spare() {
        Allocation allocation = owner.allocation();
        return net.nodes(Role.BLOBBER).stream()
                .filter(node -> allocation.slotOf(node.id()).isEmpty())
                .toList();
    }
}
