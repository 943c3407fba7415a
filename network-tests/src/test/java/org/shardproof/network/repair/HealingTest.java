package org.shardproof.network.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.ValidatorClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.TaskState;
import org.shardproof.core.availability.Finding;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.Outcome;
import org.shardproof.core.sampling.SampleTask;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;

/** Losses on an allocation of 2+1, found and mended without the owner. */
class HealingTest extends StorageFixture {
    private TestCli cli;
    private Path files;

    @Override
    protected Owner newOwner() {
        return net.newOwner(new Layout(2, 1));
    }

    @BeforeEach
    void store() throws IOException {
        cli = net.cli(directory.resolve("operator"), net.operator.wallet());
        files = directory.resolve("files");
        TestFiles.random(files.resolve("a"), 150_000);
        TestFiles.random(files.resolve("d/b"), 170_001);
        storage.put(files, "/", Progress.NONE);
        owner.awaitConfirmed();
    }

    @Test
    void everyOriginalBlobberIsReplacedInTurnWhileTheOwnerIsAway() throws IOException {
        net.set(Setting.TRASH_MILLIS, 1);
        List<String> originals = owner.allocation().blobberDetails().stream()
                .map(Allocation.Slot::name)
                .toList();
        long nonce = owner.ledger.chain().account(owner.wallet.id()).nonce();
        originals.forEach(
                name -> cli.run("node", "set", name, "--not-available=true").succeeded());

        DurableFiles.deleteTree(net.node(originals.get(0)).shards(storage.id()));
        assertThat(owner.challenge(0)).isEqualTo(Outcome.MISSING);
        owner.awaitRepair(0);
        assertThat(cli.run("node", "drain", originals.get(1), "--wait", "--json")
                        .json()
                        .get("slots")
                        .asInt(-1))
                .isZero();
        owner.corruptSlot(2);
        assertThat(owner.challenge(2)).isEqualTo(Outcome.WRONG);
        owner.awaitRepair(2);
        cli.run("node", "drain", originals.get(1), "--undo").succeeded();

        assertThat(owner.allocation().blobberDetails()).noneMatch(slot -> originals.contains(slot.name()));
        assertThat(owner.ledger.chain().account(owner.wallet.id()).nonce()).isEqualTo(nonce);
        assertThat(net.node(originals.get(1)).info().slashed()).isZero();
        net.await(
                "the originals to drop their shards",
                () -> originals.stream()
                        .noneMatch(name -> Files.exists(net.node(name).shards(storage.id()))));
        assertThat(storage.get("/", directory.resolve("back"), Progress.NONE).warnings())
                .isEmpty();
        TestFiles.assertSameTree(files, directory.resolve("back"));
        assertThat(storage.put(files.resolve("a"), "/again", Progress.NONE).warnings())
                .isEmpty();
        owner.awaitConfirmed();
        assertThat(owner.allocation().blobberDetails())
                .allMatch(slot -> slot.funding().stats().numSuccessChallenges() > 0
                        && slot.funding().stats().numFailedChallenges() == 0
                        && slot.funding().challengePool() > 0);
        assertThat(owner.ledger.repairs(owner.id()))
                .as("a second repair finds no work")
                .hasSize(3);
    }

    @Test
    void aFileThatCannotBeRebuiltIsNamedAndHoldsUpNoOther() throws IOException {
        use(net.newOwner(new Layout(2, 1), AllocationOption.PLAIN));
        storage.put(files, "/", Progress.NONE);
        owner.awaitConfirmed();
        String source = owner.slot(1).name();
        TestCli asOwner = newCli();
        byte[] saved = Files.readAllBytes(owner.shardFile("/a", 1));
        Files.delete(owner.shardFile("/a", 1));
        Files.delete(owner.shardFile("/a", 2));
        Files.delete(owner.shardFile("/d/b", 2));

        owner.holder(2).host(net.operator).scrubShard(owner.holder(2).hosted(), owner.id(), new RemotePath("/a"), null);
        net.await("the rest to be rebuilt", () -> !owner.slot(2).gaps().isEmpty());

        assertThat(owner.shardFile("/d/b", 2)).exists();
        net.await(
                "the ledger to find the file unreadable",
                () -> asOwner.run("status").err().contains("cannot be rebuilt"));
        assertThat(asOwner.run("status").err())
                .contains(
                        "1 of the stored objects in allocation " + storage.id().substring(0, 12));
        assertThat(asOwner.run("status").out())
                .contains("Lost, in allocation " + storage.id().substring(0, 12) + ":\n  /a\n");
        assertThat(cli.run("status", "--all").out()).doesNotContain("  /a");
        assertThat(cli.run("status", "--all").err())
                .contains("cannot be rebuilt")
                .doesNotContain("/a");
        RepairOrder order = owner.ledger.repairs(owner.id()).stream()
                .map(Repair::order)
                .filter(found -> found.slot() == 2)
                .reduce((newer, older) -> older)
                .orElseThrow();
        assertThat(owner.report(order).badSources()).contains(source);
        net.await(
                "the source's slot to be rebuilt too",
                () -> !owner.slot(1).gaps().isEmpty());

        // The shard turns up again, on the blobber that has lost the slot by now.
        DurableFiles.write(
                ShardStore.locate(
                        net.node(source).shards(storage.id()),
                        owner.shardFile("/a", 1).getFileName().toString()),
                saved);
        net.node(source).stop();
        net.node(source).start();
        net.await("the slot to be whole", () -> owner.slot(1).gaps().isEmpty());
        assertThat(storage.get("/a", directory.resolve("back"), Progress.NONE).files())
                .isEqualTo(1);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(files.resolve("a"));
    }

    @Test
    void theLedgerSamplesAndACheckerTakesTasksOnlyFromIt() throws IOException {
        Wallet ledger = net.node("ledger").wallet();
        NodeInfo validator = net.node("validator-1").info();
        Function<Wallet, ValidatorClient> as =
                sender -> net.clients(sender).validator(new Challenge.Validator(validator.id(), validator.url()));
        Allocation.Slot slot = owner.slot(0);
        SampleTask ofNothing = SampleTask.of(
                Hashes.sha3(storage.id()).hex(),
                validator.id(),
                new PieceChallenge.Party(slot.blobberId(), slot.name(), slot.url()),
                List.of(new SampleTask.Blocks(owner.id(), 10, Hashes.sha3("absent"), 0, 1)),
                ledger);

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the ledger",
                () -> as.apply(owner.wallet).submit(ofNothing));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the operator",
                () -> new HostClient("", owner.clients.caller())
                        .scrub(new HostInfo.Node(slot.name(), slot.blobberId(), Role.BLOBBER, slot.url(), true)));
        as.apply(ledger).submit(ofNothing);

        net.await(
                "the checker to accuse",
                () -> as.apply(ledger).sampleStatus(ofNothing.id()).finding() == Finding.MISSING);
        net.set(Setting.SAMPLING_CYCLE_ROUNDS, 2);
        File results =
                net.node("validator-1").folder().resolve("data/samples/results").toFile();
        net.await(
                "a sample that the ledger's timer gave out",
                () -> Stream.of(results.list())
                        .filter(Hashes::isHash)
                        .anyMatch(id -> as.apply(ledger).sampleStatus(id).status() == TaskState.SUCCESS));
    }

    @Test
    void aGetReportsABadBlockAndItsBlobberLosesTheSlot() throws IOException {
        String second = owner.slot(1).name();
        long nonce = owner.ledger.chain().account(owner.wallet.id()).nonce();
        TestFiles.invert(owner.shardFile(owner.objectOf("/a"), 1), 100, 1);

        assertThat(newCli().run("get", "/a", directory.resolve("a")).succeeded().err())
                .contains(second);

        assertThat(owner.awaitRepair(1).order().reason()).isEqualTo(RepairOrder.Reason.FAILED_SAMPLE);
        assertThat(cli.run("node", "history", second).out())
                .containsPattern("lost_slot .*so slot 1 went to "
                        + owner.slot(1).name() + "; allocation " + storage.id().substring(0, 12));
        assertThat(owner.ledger.chain().account(owner.wallet.id()).nonce())
                .as("the report")
                .isGreaterThan(nonce);
        assertThat(storage.get("/", directory.resolve("back"), Progress.NONE).warnings())
                .isEmpty();
        TestFiles.assertSameTree(files, directory.resolve("back"));
    }
}
