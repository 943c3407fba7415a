package org.shardproof.network.protection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Setting;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Cancellation;
import org.shardproof.core.ledger.repair.RepairOrder;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.merkle.RangeProof;
import org.shardproof.core.proof.Outcome;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;

/** What it takes before a blobber deletes a slot. */
class DeletionTest extends StorageFixture {
    private static final Duration FEW_STEPS = Duration.ofSeconds(21);

    private Path file;
    private TestNode holder;
    private Path shard;

    @Override
    protected Map<Setting, Long> settings() {
        return Map.of(Setting.CANCEL_GRACE_ROUNDS, 20L, Setting.EXPIRY_GRACE_ROUNDS, 1L);
    }

    @BeforeEach
    void store() throws IOException {
        file = stored("a", 100_000);
        holder = owner.holder(0);
        shard = owner.shardFile(owner.objectOf("/a"), 0);
    }

    @Test
    void aCancellationCanBeTakenBackUntilItsTimeIsOver() {
        TestCli cli = newCli();
        assertThat(cli.run("allocation", "cancel", "--delete-files", "--json")
                        .json()
                        .has("kept_until"))
                .isTrue();
        assertRefused(ErrorCode.INVALID_OPERATION, "allocation resume", () -> storage.mkdir("/b"));
        assertThat(cli.run("status").err()).contains("is cancelled");
        assertThat(fetched("/a")).hasSameBinaryContentAs(file);
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);

        assertThat(cli.run("allocation", "resume").succeeded().out()).contains("active");
        net.advance(TestNetwork.ROUND.multipliedBy(22));
        storage.mkdir("/b");
        assertThat(fetched("/a")).hasSameBinaryContentAs(file);

        storage.rental().end();
        net.await("the shards to be deleted", () -> !Files.exists(shard));
        assertThat(owner.allocation().canceled()).isTrue();
        assertRefused(
                ErrorCode.ALLOCATION_EXPIRED, "gone", () -> storage.rental().resume());
        cli.run("ledger", "verify").succeeded();
    }

    @Test
    void anEmptyAllocationEndsAtOnce() {
        Owner other = net.newOwner();
        other.storage.rental().end();
        assertThat(other.allocation().canceled()).isTrue();
    }

    @Test
    void theLedgersWordThatItHasEndedDeletesNothing() {
        storage.rental().end();
        Cancellation takenBack = owner.allocation().cancellation();
        net.advance(FEW_STEPS);
        storage.rental().resume();
        net.advance(FEW_STEPS);
        net.set(Setting.TRASH_MILLIS, 1);

        ledgerSays(allocation -> allocation.put("state", "finalized").put("expiration_date", 1));
        net.advance(FEW_STEPS);
        ledgerSays(allocation -> allocation.put("state", "canceled").set("cancellation", Json.tree(takenBack)));
        net.advance(FEW_STEPS);

        assertThat(shard).exists();
    }

    /** The client dates its call by the ledger's clock. */
    @Test
    void theWeekOfACancellationRunsFromWhenTheBlobberSeesIt() {
        net.ledgerNode().skewClock(Duration.ofDays(-8));
        storage.rental().end();
        net.set(Setting.CANCEL_GRACE_ROUNDS, 1000);

        net.await("the ledger to end it", () -> owner.allocation().finalized());
        net.advance(FEW_STEPS);

        assertThat(shard).exists();
    }

    @Test
    void aProtectedSlotStaysInTheTrashForItsPeriod() {
        storage.protection().setPeriod(Duration.ofDays(20));
        storage.rental().setAutoRenew(false);
        net.advance(FEW_STEPS);
        net.skip(Duration.ofDays(31));
        net.await("the allocation to end", () -> owner.allocation().finalized());
        net.advance(FEW_STEPS);

        net.skip(Duration.ofDays(19));
        net.advance(FEW_STEPS);
        assertThat(shard).exists();
        net.skip(Duration.ofDays(1));
        net.await("the trash to be emptied", () -> !Files.exists(shard));
    }

    @Test
    void afterItsOwnExpiryASlotIsInTheTrashUntilItsTimeIsOverOrRoomIsShort() {
        TestNode cramped = owner.holder(1);
        Path other = owner.shardFile(owner.objectOf("/a"), 1);
        storage.rental().setAutoRenew(false);
        net.advance(FEW_STEPS);

        net.skip(Duration.ofDays(31));
        net.await("the allocation to end", () -> owner.allocation().finalized());
        net.advance(FEW_STEPS);
        assertThat(List.of(shard, other)).allMatch(Files::exists);

        cramped.leaveFree(70 << 20);
        net.await("the trash to make room", () -> !Files.exists(other));
        assertThat(shard).exists();

        net.skip(Duration.ofDays(7));
        net.await("the trash to be emptied", () -> !Files.exists(shard));
    }

    @Test
    void aFormerHolderKeepsItsShardsUntilItsSuccessorShowsThem() {
        net.set(Setting.TRASH_MILLIS, 1);
        AtomicBoolean shows = new AtomicBoolean();
        net.nodes(Role.BLOBBER)
                .forEach(blobber -> blobber.intercept(routes -> call -> calls(call, "handover") && !shows.get()
                        ? new Transport.Reply(200, Json.bytes(new RangeProof(List.of(), List.of(), new byte[1])))
                        : routes.send(call)));
        net.ledger.execute(new Input.DrainNode(holder.id(), true));
        net.await("the slot to move", () -> !owner.holder(0).equals(holder));
        assertThat(owner.challenge(0)).isEqualTo(Outcome.PROVED);
        owner.awaitConfirmed();
        net.advance(FEW_STEPS);
        assertThat(shard).exists();

        shows.set(true);
        net.await("the former holder to delete its shards", () -> !Files.exists(shard));
    }

    @Test
    void whatAWithdrawnRebuildHasFetchedGoesOnlyWhenTheAllocationIsHealthy() {
        net.ledgerNode().intercept(routes -> call -> {
            ShardproofException.require(
                    !calls(call, "transaction/put")
                            || !new String(call.body().get(0), StandardCharsets.UTF_8).contains("repair_marker"),
                    ErrorCode.UNAVAILABLE,
                    "cut off");
            return routes.send(call);
        });
        net.ledger.execute(new Input.DrainNode(holder.id(), true));
        RepairOrder order = net.awaitResult(
                "an order", () -> Optional.ofNullable(owner.slot(0).repair()));
        Path copy = net.node(order.targetId().hex())
                .shards(storage.id())
                .resolve(holder.shards(storage.id()).relativize(shard));
        net.await("the shard to be fetched", () -> Files.exists(copy));
        owner.stopHolders(1);
        net.await("the slot to be offline", () -> owner.slot(1).state() == SlotState.OFFLINE);

        net.ledger.execute(new Input.DrainNode(holder.id(), false));
        net.advance(FEW_STEPS);

        assertThat(owner.slot(0).repair()).isNull();
        assertThat(copy).exists();
        net.startAll();
        net.await("the copy to be deleted", () -> !Files.exists(copy));
    }

    private void ledgerSays(Consumer<ObjectNode> lie) {
        net.ledgerNode().intercept(routes -> call -> {
            Transport.Reply reply = routes.send(call);
            if (!call.uri().getPath().endsWith("/allocation")) {
                return reply;
            }
            ObjectNode allocation = Json.parse(reply.body(), ObjectNode.class);
            lie.accept(allocation);
            return new Transport.Reply(200, Json.bytes(allocation));
        });
    }
}
