package org.shardproof.network.volume;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Health;
import org.shardproof.client.Inspection;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.core.Limits;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.testing.TestFiles;

/** Audits of a volume's files by their paths, which nodes do not know. */
class ByPathTest extends StorageFixture {
    private static final int MIB = 1 << 20;

    private void damage(Health.Piece piece, int slot) throws IOException {
        TestFiles.invert(owner.shardFile(piece.object(), slot), piece.index() * Limits.BLOCK_BYTES, 1);
    }

    private List<SlotState> states(String remote) {
        return storage.where(remote).stream().map(Storage.Location::state).toList();
    }

    @Test
    void aReadAndAChallengeMeetDamageInTheFilesOwnPiece() throws IOException {
        TestFiles.random(directory.resolve("in/a"), 3 * SEGMENT);
        TestFiles.random(directory.resolve("in/b"), 3 * SEGMENT);
        storage.put(directory.resolve("in"), "/d", Progress.NONE);
        owner.awaitConfirmed();
        Health.Piece piece = storage.health().pieceNear("/d/b", 0.5);
        assertThat(List.of(piece.number(), piece.index())).containsExactly(1L, 4L);
        damage(piece, 5);
        TestCli cli = newCli();

        cli.run("challenge", "/d/b", "--slot", 5, "--piece", 0, "--out", directory.resolve("sound"))
                .succeeded();
        assertThat(cli.run("challenge", "/d/b", "--slot", 5, "--piece", 1, "--out", directory.resolve("bad"))
                        .out())
                .contains("unavailable (bad piece)");
        cli.run("challenge", "/d/b", "--piece", 3, "--out", directory.resolve("none"))
                .assertOneLineFailure("/d/b has 3, from 0");

        damage(storage.health().piece("/d/b", 2), 0);
        assertThat(storage.get("/d/a", directory.resolve("a"), Progress.NONE).warnings())
                .isEmpty();
        assertThat(storage.get("/d/b", directory.resolve("b"), Progress.NONE).warnings())
                .anyMatch(warning -> warning.startsWith(owner.slot(0).name() + ":"));
    }

    @Test
    void holesAndEmptyFilesHaveNoPiece() {
        byte[] sparse = new byte[3 * MIB];
        sparse[MIB] = 1;
        storage.put(new ByteArrayInputStream(sparse), "/sparse", Progress.NONE);
        storage.put(new ByteArrayInputStream(new byte[0]), "/empty", Progress.NONE);
        storage.put(new ByteArrayInputStream(new byte[MIB]), "/zeros", Progress.NONE);
        Health health = storage.health();

        assertThat(health.pieceNear("/sparse", 0).number()).isEqualTo(MIB / SEGMENT);
        assertThat(health.pieceNear("/sparse", 0.99)).isEqualTo(health.piece("/sparse", MIB / SEGMENT));
        assertThatThrownBy(() -> health.piece("/sparse", 0)).hasMessageContaining("piece 0 of /sparse is all zeros");
        for (String path : List.of("/empty", "/zeros")) {
            assertThatThrownBy(() -> health.pieceNear(path, 0)).hasMessageContaining("is empty or all zeros");
            assertThat(health.objects(path)).isEmpty();
            assertThat(states(path)).hasSize(6).containsOnly(SlotState.HEALTHY);
        }
        assertThatThrownBy(() -> health.objects("/")).hasMessageContaining("a directory");
        assertThatThrownBy(() -> storage.where("/missing")).hasMessageContaining("no such file");
    }

    @Test
    void whereTellsTheFilesThatABlobberMissedAndAnswersInAnOutage() throws IOException {
        stored("old/a", 1000);
        Allocation.Slot absent = owner.slot(2);
        through(net.cutWhen(call -> goesTo(call, absent)))
                .put(TestFiles.random(directory.resolve("b"), 2000), "/new/b", Progress.NONE);
        owner.holder(2).worker("repairs").pause();

        assertThat(states("/old/a")).containsOnly(SlotState.HEALTHY);
        assertThat(states("/old")).containsOnly(SlotState.HEALTHY);
        for (String path : List.of("/new/b", "/new", "/")) {
            assertThat(states(path).get(2)).as(path).isIn(SlotState.BEHIND, SlotState.REPAIRING);
        }

        owner.stopHolders(0, 1, 3);
        assertThat(states("/old/a").get(0)).isEqualTo(SlotState.OFFLINE);
    }

    @Test
    void noNodeIsToldAPath() throws IOException {
        stored("secret/plan", 1000);
        List<String> sent = new CopyOnWriteArrayList<>();
        Storage watched = through(net.cutWhen(call -> !sent.add(call.uri().toString())));
        List<String> replies = new ArrayList<>();

        watched.where("/secret/plan");
        watched.health().piece("/secret/plan", 0);
        watched.inspect(owner.slot(0).name(), Inspection.META, "/secret/plan", replies::add);
        assertThatThrownBy(() -> watched.inspect(owner.slot(0).name(), Inspection.LIST, "/secret", replies::add))
                .hasMessageContaining("a directory");

        assertThat(replies).singleElement().asString().contains(storage.health().objects("/secret/plan"));
        assertThat(String.join(" ", sent))
                .doesNotContain(
                        "secret",
                        new RemotePath("/secret").lookupHash(owner.id()).hex(),
                        new RemotePath("/secret/plan").lookupHash(owner.id()).hex());
    }
}
