package org.shardproof.simulation.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.shardproof.simulation.scenario.Stage.calls;
import static org.shardproof.simulation.scenario.Stage.goesTo;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.simulation.Scenario;
import org.shardproof.simulation.cluster.Member;
import org.shardproof.simulation.cluster.Server;
import org.shardproof.simulation.time.Scheduler;

/** What each {@link Scenario} does, and expects. */
final class Scripts {
    /** Rounds are five times as far apart as a real network's, and so are most polls. */
    private static final Duration HEALING = Duration.ofMinutes(3);

    private final Stage stage;
    private final Scheduler scheduler;
    private final Storage storage;

    Scripts(Stage stage) {
        this.stage = stage;
        this.scheduler = stage.scheduler;
        this.storage = stage.storage;
    }

    static Layout layoutOf(Scenario scenario) {
        return new Layout(2, scenario == Scenario.A_SLOT_THAT_EVERY_WRITE_NEEDS_MOVES_WITHOUT_FAILING_ONE ? 1 : 2);
    }

    void play(Scenario scenario) {
        storage.put(stage.folder(4), "/old", Progress.NONE);
        switch (scenario) {
            case CATCHING_UP_COSTS_WHAT_WAS_MISSED -> catchUp();
            case A_WIPED_BLOBBER_IS_REPLACED_WHILE_WRITES_GO_ON -> wipe();
            case A_SLOW_REBUILD_HOLDS_WRITERS_BACK_UNTIL_IT_ENDS -> rebuildSlowly();
            case A_SLOW_FETCH_HOLDS_NO_WRITE_UP_FOR_LONG -> fetchSlowly();
            case A_SLOT_THAT_EVERY_WRITE_NEEDS_MOVES_WITHOUT_FAILING_ONE -> drain();
            case A_FENCE_THAT_COMES_TOO_LATE_FAILS_NO_WRITE -> fenceTooLate();
            case A_LONG_COMMIT_KEEPS_ITS_LOCK -> commitSlowly();
            case A_LOST_RACE_IS_RUN_AGAIN -> loseRace();
            case A_SLOW_BLOBBER_IS_LEFT_BEHIND -> leaveBehind(1500);
            case A_BLACK_HOLE_IS_LEFT_BEHIND -> leaveBehind(Long.MAX_VALUE);
            case A_STRAGGLER_IS_WAITED_FOR_ONCE_IT_IS_NEEDED -> needStraggler();
            case A_LOCK_THAT_ONE_BLOBBER_KEEPS_STOPS_NO_WRITE -> keepLock();
            case A_REMOVAL_FREES_THE_DISK_IN_TIME -> remove();
        }
    }

    private void catchUp() {
        List.of("/moved/deep", "/removed/deep", "/retyped")
                .forEach(path -> storage.put(stage.folder(2), path, Progress.NONE));
        Server away = stage.holderOf(0);
        List<ObjectRecord> doomed = filesBelow("/removed/");
        away.machine().kill();
        storage.move("/moved", "/arrived");
        storage.remove("/removed");
        storage.remove("/retyped");
        stage.put(storage, "/retyped");
        List<Transport.Exchange> asked = new ArrayList<>();
        stage.cluster.network().watch(away.member().name(), asked::add);

        int puts = stage.whileWriting(() -> {
            away.machine().start();
            stage.healsWithin(HEALING);
        });

        assertThat(puts).isGreaterThan(3);
        assertThat(stage.holderOf(0)).isSameAs(away);
        assertThat(asked)
                .filteredOn(call -> calls(call, "/objects"))
                .isNotEmpty()
                .noneMatch(call -> call.uri().getQuery().contains(hashOf("/old")));
        assertThat(asked)
                .filteredOn(call -> calls(call, "/file/download"))
                .extracting(call -> call.headers().get(Headers.PATH_HASH))
                .contains(hashOf("/retyped"))
                .isSubsetOf(hashOf("/retyped"), hashOf("/steady/0"), hashOf("/steady/1"), hashOf("/steady/2"));
        assertThat(stage.put(storage, "/after").warnings()).isEmpty();
        stage.within(
                HEALING,
                "what it missed the removal of is deleted",
                () -> doomed.stream().noneMatch(file -> stage.census.isThere(away, file, 0)));
    }

    private void wipe() {
        Server wiped = stage.holderOf(1);
        wiped.blame();
        stage.whileWriting(() -> {
            wiped.machine().disk().empty(stage.census.folderOf(wiped));
            stage.within(
                    HEALING.multipliedBy(3),
                    "the loss is found",
                    () -> stage.allocation().slot(1).state() == SlotState.REPAIRING);
            stage.healsWithin(HEALING);
        });
    }

    /** Each pass over the tree takes longer than several commits. */
    private void rebuildSlowly() {
        Server slow = stage.holderOf(3);
        slow.machine().kill();
        storage.put(stage.folder(4), "/missed", Progress.NONE);
        stage.cluster.network().watch(slow.member().name(), call -> {
            if (calls(call, "/objects")) {
                scheduler.sleep(9000);
            }
        });

        stage.whileWriting(() -> {
            slow.machine().start();
            stage.healsWithin(HEALING.multipliedBy(2));
        });
    }

    private void fetchSlowly() {
        Server slow = stage.holderOf(3);
        stage.cluster.network().watch(slow.member().name(), call -> {
            if (calls(call, "/file/download")) {
                scheduler.sleep(3000);
            }
        });
        slow.machine().kill();
        storage.put(stage.folder(8), "/missed", Progress.NONE);
        slow.machine().start();

        for (int batch = 0; batch < 12; batch++) {
            String path = "/batch-" + batch;
            assertThat(stage.time(() -> storage.put(stage.folder(4), path, Progress.NONE)))
                    .isLessThan(Duration.ofSeconds(25));
        }
        stage.healsWithin(HEALING.multipliedBy(2));
    }

    private void drain() {
        Server drained = stage.holderOf(0);
        stage.whileWriting(() -> {
            Member.clients(
                            Member.OPERATOR,
                            stage.cluster.network(),
                            scheduler.life().clock())
                    .ledger()
                    .execute(new Input.DrainNode(drained.member().id(), true));
            stage.within(HEALING, "the slot has moved", () -> stage.holderOf(0) != drained);
            stage.healsWithin(HEALING);
        });
    }

    /** The first writer has lost its lock and has yet to send its record, which it does just before the second's fence. */
    private void fenceTooLate() {
        AtomicBoolean waiting = new AtomicBoolean();
        AtomicBoolean fencing = new AtomicBoolean();
        AtomicBoolean recorded = new AtomicBoolean();
        Storage first = stage.through(network -> call -> {
            if (waiting.get() || calls(call, "client/get/balance")) {
                waiting.set(true);
                scheduler.await(fencing::get, Scheduler.FOREVER);
            }
            return network.send(call);
        });
        Storage second = stage.through(network -> call -> {
            if (calls(call, "client/get/balance") && !fencing.getAndSet(true)) {
                scheduler.await(recorded::get, Scheduler.FOREVER);
            }
            return network.send(call);
        });
        scheduler.start(0, () -> recorded.set(stage.put(first, "/first").commits() == 1));
        scheduler.await(waiting::get, Scheduler.FOREVER);

        stage.put(second, "/second");

        assertThat(storage.list("/")).extracting(Storage.Entry::name).containsExactly("first", "old", "second");
    }

    private void commitSlowly() {
        AtomicInteger commits = new AtomicInteger();
        Storage slow = stage.through(network -> call -> {
            if (calls(call, "connection/commit")) {
                commits.incrementAndGet();
                scheduler.sleep(100_000);
            }
            return network.send(call);
        });

        stage.whileWriting(
                () -> assertThat(slow.move("/old", "/new").warnings()).isEmpty());

        assertThat(commits).hasValue(4);
        assertThat(storage.list("/new")).hasSize(4);
    }

    /** Its renewals stop too, as when its machine sleeps. */
    private void loseRace() {
        AtomicLong awake = new AtomicLong();
        AtomicInteger commits = new AtomicInteger();
        Storage sleepy = stage.through(network -> call -> {
            if (calls(call, "connection/commit") && commits.getAndIncrement() == 0) {
                awake.set(scheduler.now() + 50_000);
            }
            scheduler.sleep(Math.max(0, awake.get() - scheduler.now()));
            return network.send(call);
        });

        stage.whileWriting(() -> {
            assertThat(sleepy.copy("/old", "/copy").warnings()).isEmpty();
            assertThat(commits).hasValue(8);
            commits.set(0);
            Storage.Stored stored = stage.put(sleepy, "/put");
            assertThat(stored.warnings()).isEmpty();
            assertThat(stored.resumed()).isZero();
            assertThat(commits).hasValue(8);
        });

        assertThat(storage.list("/copy")).hasSize(4);
    }

    private void leaveBehind(long delay) {
        Server slow = stage.holderOf(0);
        Storage hampered = stage.through(network -> delaying(network, slow, delay));
        List<String> warnings = new ArrayList<>();

        Duration put = stage.time(() -> warnings.addAll(
                hampered.put(stage.folder(40), "/new", Progress.NONE).warnings()));

        assertThat(warnings).singleElement().asString().contains(slow.member().name(), "too slow");
        assertThat(put).isLessThan(Duration.ofSeconds(20));
        stage.healsWithin(HEALING);
        assertThat(stage.time(() -> hampered.move("/new", "/moved"))).isLessThan(Duration.ofSeconds(20));
    }

    private void needStraggler() {
        Server slow = stage.holderOf(0);
        Server failing = stage.holderOf(1);
        Storage hampered = stage.through(network -> call -> {
            ShardproofException.require(
                    !(goesTo(call, failing) && calls(call, "file/upload")), ErrorCode.UNAVAILABLE, "broken");
            return delaying(network, slow, 10_000).send(call);
        });

        assertThat(stage.put(hampered, "/new").warnings())
                .singleElement()
                .asString()
                .contains(failing.member().name());
    }

    private void keepLock() {
        Server keeper = stage.holderOf(1);
        Storage refused = stage.through(network -> call -> goesTo(call, keeper) && calls(call, "writemarker/lock")
                ? new Transport.Reply(200, Json.bytes(new BlobberReplies.LockState(BlobberReplies.LockState.BUSY, 0)))
                : network.send(call));

        assertThat(stage.time(
                        () -> assertThat(stage.put(refused, "/new").warnings()).isEmpty()))
                .isLessThan(Duration.ofSeconds(20));
    }

    private void remove() {
        List<ObjectRecord> files = filesBelow("/old/");
        storage.remove("/old");
        scheduler.sleep(Pace.ROLLBACK_MILLIS / 2);
        storage.rollback();
        assertThat(storage.list("/old")).hasSize(4);

        storage.remove("/old");
        AtomicBoolean early = new AtomicBoolean();
        stage.within(Duration.ofMillis(Pace.ROLLBACK_MILLIS).plus(HEALING), "the shards are deleted", () -> {
            long left = stage.allocation().blobberDetails().stream()
                    .flatMap(slot -> files.stream()
                            .filter(file -> stage.census.isThere(stage.holderOf(slot.slot()), file, slot.slot())))
                    .count();
            early.compareAndSet(false, left < 16 && stage.allocation().previousVersion() != null);
            return left == 0;
        });

        assertThat(early).as("deleted while a rollback was still allowed").isFalse();
        assertThatThrownBy(storage::rollback).hasMessageContaining("rollback window");
        assertThat(stage.put(storage, "/new").warnings()).isEmpty();
    }

    private Transport delaying(Transport network, Server slow, long millis) {
        return call -> {
            if (goesTo(call, slow)) {
                scheduler.sleep(Math.min(millis, call.timeout().toMillis()));
                ShardproofException.require(millis < call.timeout().toMillis(), ErrorCode.TIMED_OUT, "no answer");
            }
            return network.send(call);
        };
    }

    private List<ObjectRecord> filesBelow(String prefix) {
        List<ObjectRecord> files = stage.ledger.latest().files().stream()
                .filter(file -> file.path().text().startsWith(prefix))
                .toList();
        assertThat(files).isNotEmpty();
        return files;
    }

    private String hashOf(String path) {
        return new RemotePath(path).lookupHash(stage.allocation().id()).hex();
    }
}
