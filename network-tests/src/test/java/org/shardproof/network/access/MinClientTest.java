package org.shardproof.network.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.objects.write.Rollback;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.objects.MinClient;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.MarkedFixture;

/** The mark of the oldest client that may use an allocation. */
class MinClientTest extends MarkedFixture {
    private static final RemotePath PACK = new RemotePath("/pack");

    /** A read as 0.1.0 sends it, without a level. */
    private byte[] readAsOldClient(Wallet sender, String route, String ticket) {
        return net.clients(sender)
                .ledger()
                .relay(
                        route,
                        Map.of(
                                "allocation",
                                storage.id(),
                                "path_hash",
                                PACK.lookupHash(owner.id()).hex(),
                                "auth_token",
                                ticket));
    }

    @Test
    void aClientBelowTheMarkIsToldToUpgrade() throws IOException {
        stored("pack", 1000);
        Wallet friend = Wallet.generate(new Random(5));
        String ticket = storage.sharing().share("/pack", friend.id(), null);
        List<Runnable> oldReads = List.of(
                () -> readAsOldClient(owner.wallet, "objects", ""),
                () -> readAsOldClient(owner.wallet, "placement", ""),
                () -> readAsOldClient(owner.wallet, "shares", ""),
                () -> readAsOldClient(friend, "objects", ticket),
                () -> readAsOldClient(friend, "sharedobject", ticket));
        putAtMark("text/plain");
        oldReads.forEach(Runnable::run);

        mark(MinClient.THIS_LEVEL);

        oldReads.forEach(read -> assertRefused(ErrorCode.UNSUPPORTED_FORMAT, "upgrade Shardproof", read::run));
        assertThat(readAsOldClient(owner.wallet, "unrebuilt", "")).asString().contains("paths");
        assertThat(readAsOldClient(net.ledgerNode().wallet(), "placement", ""))
                .asString()
                .contains("slots");
        assertThat(owner.record("/pack").actualFileSize()).isEqualTo(1000);
        assertThat(owner.ledger.placement(owner.id(), PACK)).hasSize(6);

        mark(MinClient.THIS_LEVEL + 1);

        assertRefused(ErrorCode.UNSUPPORTED_FORMAT, "upgrade Shardproof", () -> owner.record("/pack"));
    }

    @Test
    void nothingTakesTheMarkAway() {
        mark(MinClient.THIS_LEVEL);
        ObjectRecord mark = owner.record(MinClient.PATH.text());

        assertRefused(
                ErrorCode.UNSUPPORTED_FORMAT, "upgrade Shardproof", () -> Rollback.run(owner.id(), owner.clients));
        Stream.<Runnable>of(
                        () -> commit(new ObjectChange.Remove(MinClient.PATH, false)),
                        () -> commit(new ObjectChange.Move(MinClient.PATH, PACK)),
                        () -> commit(
                                new ObjectChange.Remove(MinClient.PATH, false),
                                new ObjectChange.Mkdir(MinClient.PATH, "")),
                        () -> mark(MinClient.FIRST_LEVEL),
                        () -> putAtMark("text/plain"))
                .forEach(change -> assertRefused(ErrorCode.INVALID_OPERATION, "cannot be removed", change::run));

        assertThat(owner.record(MinClient.PATH.text())).isEqualTo(mark);
        commit(new ObjectChange.Mkdir(PACK, ""));
        owner.awaitConfirmed();
    }

    @Test
    void blobbersFreeRemovedShardsOnceALaterCommitHasChangedOnlyATime() throws IOException {
        stored("kept", 1000);
        stored("pack", 300_000);
        mark(MinClient.THIS_LEVEL);
        List<Path> shards = IntStream.range(0, 6)
                .mapToObj(slot -> owner.shardFile("/pack", slot))
                .toList();
        RemotePath directory = new RemotePath("/directory");
        commit(new ObjectChange.Remove(PACK, false), new ObjectChange.Mkdir(directory, ""));
        commit(new ObjectChange.Mkdir(directory, "2027-01-01T00:00:00Z"));

        // One sync period, and a few rounds for the marker.
        net.advance(Duration.ofSeconds(16));

        assertThat(shards).noneMatch(Files::exists);
        assertThat(owner.shardFile("/kept", 0)).exists();
    }
}
