package org.shardproof.network.placement;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.client.objects.evidence.Remains;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.Succession;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.cluster.StolenKey;
import org.shardproof.simulation.disk.Disk;

/** Races, outages and restores around a recode. */
class RecodeMishapsTest extends RecodeFixture {
    @Test
    void anAbortThatTheSwitchOvertakesFailsAndLeavesOneAllocation() {
        write(storage, "note", "one");
        recodeUntilWritesStop();
        AllocationId first = owner.id();
        AtomicBoolean overtaken = new AtomicBoolean();
        Storage aborting = through(net.cutWhen(call -> {
            if (!call.method().equals("GET") && !overtaken.getAndSet(true)) {
                recode(storage, WIDER);
            }
            return false;
        }));

        assertRefused(ErrorCode.INVALID_OPERATION, "just finished", aborting.placement()::abortRecode);

        assertThat(inUse()).extracting(Allocation::layout).containsExactly(WIDER);
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "recode is finished",
                () -> new StolenKey(owner.clients, first)
                        .record(new ObjectChange.Remove(Succession.pathOf(owner.id()), false)));
    }

    @Test
    @Tag("soak")
    void theOldIdLeadsOnAfterARestoreFromBeforeTheRecode() {
        write(storage, "note", "one");
        AllocationId first = owner.id();
        TestCli idle = newCli();
        idle.run("ls").succeeded();
        Disk.Image backup = net.ledgerNode().snapshot();
        idle.run("mkdir", "early").succeeded();
        idle.run("ls").succeeded();
        String second = recode(storage, WIDER).id();
        write(storage, "note", "two");
        awaitEndOf(first);
        net.await(
                "the old shards to go",
                () -> Remains.of(first, owner.ledger.allocation(first).parties(), null, owner.clients) == Remains.NONE);

        net.whileLedgerIsDown(() -> idle.run("stat", "note").succeeded());

        net.ledgerNode().restore(backup);
        net.await(
                "the adoption",
                () -> inUse().size() == 2
                        && !inUse().get(1).restoring()
                        && inUse().get(1).version().size() > 0);

        Storage old = net.sdk(owner.wallet).open(first.hex());
        write(old, "late", "three");
        idle.run("mkdir", "later").succeeded();
        assertThat(old.id()).isEqualTo(second);
        assertThat(names("/")).containsExactly("early", "late", "later", "note");
        assertThat(text(old, "note")).isEqualTo("two");
        recode(old, WIDER);
        assertThat(inUse()).extracting(Allocation::layout).containsExactly(WIDER);
    }

    @Test
    @Tag("soak")
    void aResumedAllocationThatCannotBeOpenedIsNotReadFromItsCopy() {
        write(storage, "note", "one");
        Allocation first = owner.allocation();
        List<String> others = net.nodes(Role.BLOBBER).stream()
                .filter(node -> first.slotOf(node.id()).isEmpty())
                .map(TestNode::name)
                .toList();
        storage.placement().recode(new Layout(1, 1), others, false, Progress.NONE);
        write(storage, "note", "two");
        Shardproof sdk = net.sdk(owner.wallet);
        Storage old = sdk.open(first.id().hex());
        old.rental().resume();
        net.ledgerNode().stop();
        net.ledgerNode().start();
        assertThat(text(old, "note")).isEqualTo("one");
        assertThat(text(sdk.open(storage.id()), "note")).isEqualTo("two");

        first.blobberDetails().forEach(slot -> net.node(slot.name()).crash());
        net.whileLedgerIsDown(
                () -> assertThatThrownBy(() -> text(old, "note")).isInstanceOf(ShardproofException.class));
        assertThatThrownBy(() -> text(old, "note")).isInstanceOf(ShardproofException.class);

        assertThat(old.id()).isEqualTo(first.id().hex());
    }

    @Test
    @Tag("soak")
    void aForgottenRecodeIsWarnedOfAndFitsANearlyFullAllocation() throws IOException {
        use(net.newOwner(SMALL, AllocationOption.PLAIN));
        storage.rental().resize(2_000_000);
        stored("z/old", 1_800_000);
        recodeUntilFilled();
        storage.remove("z/old");
        net.skip(Duration.ofDays(1));
        net.advance(TestNetwork.ROUND.multipliedBy(2));
        TestCli cli = newCli();
        assertThat(cli.run("mkdir", "a").succeeded().err()).contains("interrupted recode", "--data 3 --parity 2");
        assertThat(cli.run("status").err()).contains("interrupted recode");
        Path file = stored("a/new", 1_000_000);
        storage.rental().resize(1_100_000);
        // With these the first commit is full before the walk comes to what was removed.
        for (int i = 0; i < 200; i++) {
            Files.createDirectories(directory.resolve("many/" + i));
        }
        storage.put(directory.resolve("many"), "b", Progress.NONE);

        recode(storage, WIDER);

        assertThat(fetched("a/new")).hasSameBinaryContentAs(file);
        assertThat(cli.run("mkdir", "c").succeeded().err()).doesNotContain("recode");
    }
}
