package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Reading a part of a volume as another wallet. */
class VolumeSharingTest extends StorageFixture {
    private static final Wallet FRIEND = Wallet.generate(Scheme.BLS0CHAIN, new Random(5));

    @Test
    void aTicketOpensItsFolderToItsWalletUntilItExpires() throws IOException {
        stored("folder/sub/a", 300_000);
        stored("folder-beside", 10);
        String ticket = storage.sharing().share("/folder", FRIEND.id(), Duration.ofHours(1));
        stored("folder/later", 10);
        Storage shared = net.sdk(FRIEND).openShared(ticket);

        shared.get("/", directory.resolve("all"), Progress.NONE);

        TestFiles.assertSameTree(directory.resolve("in/folder"), directory.resolve("all"));
        assertThat(shared.list("/sub"))
                .extracting(Storage.Entry::name, Storage.Entry::type, Storage.Entry::size)
                .containsExactly(tuple("a", Storage.Type.FILE, 300_000L));
        assertThat(storage.sharing().list())
                .extracting(Sharing.Active::path, Sharing.Active::recipient)
                .containsExactly(tuple("/folder", FRIEND.id()));
        assertRefused(ErrorCode.INVALID_OPERATION, "only reading", () -> shared.remove("/later"));
        assertRefused(ErrorCode.NOT_FOUND, "/folder-beside", () -> shared.stat("/folder-beside"));
        Storage other = net.sdk(Wallet.generate(new Random(6))).openShared(ticket);
        assertRefused(ErrorCode.INVALID_AUTHTICKET, "another wallet", () -> other.list("/"));
        net.skip(Duration.ofMinutes(61));
        net.makeRound();
        assertRefused(ErrorCode.INVALID_AUTHTICKET, "expired", () -> shared.list("/"));
        assertThat(storage.sharing().list()).isEmpty();
    }

    @Test
    void aTicketOpensTheRecordedVersionOfItsFile() throws IOException {
        stored("redacted", 2000);
        Path shown = stored("redacted", 1000);
        Storage shared = net.sdk(FRIEND).openShared(storage.sharing().share("/redacted", FRIEND.id(), null));
        Path stray = TestFiles.random(directory.resolve("stray"), 3000);
        assertThatThrownBy(() -> putThrough(call -> calls(call, "transaction/put"), stray, "/redacted"))
                .hasMessageContaining("cut off");

        shared.get("/", directory.resolve("back"), Progress.NONE);

        assertThat(directory.resolve("back")).hasSameBinaryContentAs(shown);
        assertRefused(ErrorCode.INVALID_OPERATION, "only reading", () -> shared.at("1"));
    }

    @Test
    void aBlobberThatWasAwayLearnsOfAShareAndARevokedTicketStaysSo() throws IOException {
        Path file = stored("file", 1000);
        owner.stopHolders(0);
        Storage shared = net.sdk(FRIEND).openShared(storage.sharing().share("/file", Sharing.ANYONE, null));
        net.startAll();
        owner.awaitConfirmed();

        assertThat(shared.get("/", directory.resolve("back"), Progress.NONE).warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        storage.sharing().revoke("/file", Sharing.ANYONE);
        storage.sharing().share("/file", Sharing.ANYONE, Duration.ofHours(1));

        assertRefused(ErrorCode.INVALID_AUTHTICKET, "revoked", () -> shared.stat("/"));
    }
}
