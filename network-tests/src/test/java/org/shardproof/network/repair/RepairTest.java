package org.shardproof.network.repair;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.TaskState;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.repair.Repair;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.TestFiles;

/** A slot of a volume of 4+2 that goes bad or falls behind. */
class RepairTest extends StorageFixture {
    @Test
    void rottenShardsFailTheValidatorsAndTheirHolderLetsGoAfterTheRepair() throws Exception {
        storage.put(TestFiles.random(directory.resolve("rot"), 400_000), "/rot", Progress.NONE);
        owner.awaitConfirmed();
        String victim = owner.slot(4).name();

        owner.corruptSlot(4);
        assertThat(owner.challenge(4)).isEqualTo(Outcome.WRONG);
        Repair repair = owner.awaitRepair(4);

        assertThat(repair.order().reason()).isEqualTo(RepairOrder.Reason.FAILED_CHALLENGE);
        assertThat(owner.slot(4).name()).isNotEqualTo(victim);
        owner.stopHolders(0, 5);
        storage.get("/rot", directory.resolve("back"), Progress.NONE);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(directory.resolve("rot"));
        net.startAll();
        net.set(Setting.TRASH_MILLIS, 1);
        net.await(
                "the old holder to drop its shards",
                () -> !Files.exists(net.node(victim).shards(storage.id())));
    }

    @Test
    void aBlobberThatMissedACommitCatchesUpInPlace() throws Exception {
        use(net.newOwner(AllocationOption.PLAIN));
        storage.put(TestFiles.random(directory.resolve("v1"), 500_000), "/missed/file", Progress.NONE);
        owner.awaitConfirmed();
        Path replaced = owner.shardFile("/missed/file", 3);
        String away = owner.stopHolders(3).get(0);

        Storage.Stored stored =
                storage.put(TestFiles.random(directory.resolve("v2"), 700_001), "/missed/file", Progress.NONE);
        assertThat(stored.warnings()).singleElement().asString().contains(away);
        assertThat(storage.where("/missed/file").get(3).state()).isEqualTo(SlotState.OFFLINE);
        net.startAll();
        Repair repair = owner.awaitRepair(3);

        assertThat(owner.slot(3).name()).isEqualTo(away);
        net.await("the job to end", () -> owner.report(repair.order()).status() == TaskState.SUCCESS);
        assertThat(owner.report(repair.order()).rebuilt()).isEqualTo(1);
        net.await("the replaced shard to be deleted", () -> !Files.exists(replaced));
        owner.stopHolders(0, 1);
        storage.get("/missed/file", directory.resolve("back"), Progress.NONE);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(directory.resolve("v2"));
    }

    @Test
    void aBlobberThatMissedAWriteAndAPruneCatchesUpInPlace() throws Exception {
        stored("file", 500_000);
        owner.awaitConfirmed();
        Path replaced = owner.shardFile(owner.objectOf("/file"), 3);
        String away = owner.stopHolders(3).get(0);

        Path second = stored("file", 700_001);
        assertThat(storage.history().prune(Duration.ZERO).warnings())
                .singleElement()
                .asString()
                .contains(away);
        assertThat(storage.where("/file").get(3).state()).isEqualTo(SlotState.OFFLINE);
        net.startAll();
        owner.awaitRepair(3);

        assertThat(owner.slot(3).name()).isEqualTo(away);
        net.await("the pruned shard to be deleted", () -> !Files.exists(replaced));
        owner.stopHolders(0, 1);
        assertThat(fetched("/file")).hasSameBinaryContentAs(second);
    }

    @Test
    void aBlobberThatLosesPowerKeepsWhatItAcknowledged() throws IOException {
        Path file = stored("file", 300_000);
        TestNode holder = owner.holder(0);

        holder.crash();
        holder.reboot();
        owner.awaitConfirmed();

        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        assertThat(owner.ledger.repairs(owner.id())).isEmpty();
        owner.stopHolders(1, 2);
        assertThat(fetched("/file")).hasSameBinaryContentAs(file);
    }
}
