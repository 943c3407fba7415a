package org.shardproof.network.sdk;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.ReadMarker;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.testing.TestFiles;

/** Reading objects as another wallet, and paying for reads. */
class SharingTest extends StorageFixture {
    private static final Wallet FRIEND = Wallet.generate(Scheme.BLS0CHAIN, new Random(5));

    private Shardproof friend;

    /** Plain, since these tests ask blobbers for shared objects by their paths. */
    @Override
    protected Owner newOwner() {
        return net.newOwner(AllocationOption.PLAIN);
    }

    @BeforeEach
    void connectFriend() {
        friend = net.sdk(FRIEND);
    }

    private void assertBlobberRefuses(int slot, String path, String ticket, String why) {
        BlobberClient blobber = net.clients(FRIEND).blobber(owner.allocation(), owner.slot(slot));
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                why,
                () -> blobber.download(
                        new BlobberClient.Blocks(new RemotePath(path), Hash.NONE, 0, 1),
                        ticket,
                        "",
                        Duration.ofSeconds(30)));
    }

    @Test
    void aTicketOpensItsFolderToItsWalletAndNothingElse() throws IOException {
        stored("folder/sub/a", 300_000);
        stored("folder-beside", 10);
        String ticket = storage.sharing().share("/folder", FRIEND.id(), Duration.ofHours(1));
        stored("folder/later", 10);
        Storage shared = friend.openShared(ticket);

        shared.get("/", directory.resolve("all"), Progress.NONE);

        TestFiles.assertSameTree(directory.resolve("in/folder"), directory.resolve("all"));
        assertThat(shared.list("/sub"))
                .extracting(Storage.Entry::name, Storage.Entry::type, Storage.Entry::size)
                .containsExactly(tuple("a", Storage.Type.FILE, 300_000L));
        assertThat(storage.sharing().list())
                .extracting(Sharing.Active::path, Sharing.Active::recipient)
                .contains(tuple("/folder", FRIEND.id()));
        assertRefused(ErrorCode.INVALID_OPERATION, "only reading", () -> shared.remove("/later"));
        assertBlobberRefuses(0, "/folder-beside", ticket, "covers no such");
        assertBlobberRefuses(0, "/absent", ticket, "covers no such");
        LedgerClient ledger = net.clients(FRIEND).ledger();
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "covers no such",
                () -> ledger.objects(owner.id(), RemotePath.ROOT, "", ticket));
        assertRefused(
                ErrorCode.INVALID_PARAMETERS,
                "path_hash",
                () -> ledger.objects(owner.id(), RemotePath.NONE, "", ticket));
        try (Shardproof thief = net.sdk(Wallet.generate(new Random(6)))) {
            assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    "another wallet",
                    () -> thief.openShared(ticket).list("/"));
        }
    }

    @Test
    void aTicketOpensTheRecordedVersionAndNoneBeforeIt() throws IOException {
        stored("redacted", 2000);
        BlobberClient.Blocks secret = new BlobberClient.Blocks(
                new RemotePath("/redacted"),
                owner.record("/redacted").shards().get(0).validationRoot(),
                0,
                1);
        Path shown = stored("redacted", 1000);
        String ticket = storage.sharing().share("/redacted", FRIEND.id(), null);
        BlobberClient blobber = net.clients(FRIEND).blobber(owner.allocation(), owner.slot(0));

        assertThat(blobber.meta(new RemotePath("/redacted"), ticket)
                        .prevValidationRoot()
                        .hex())
                .isEmpty();
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "covers no such",
                () -> blobber.download(secret, ticket, "", Duration.ofSeconds(30)));
        Path stray = TestFiles.random(directory.resolve("stray"), 3000);
        assertThatThrownBy(() -> putThrough(call -> calls(call, "transaction/put"), stray, "/redacted"))
                .hasMessageContaining("cut off");
        friend.openShared(ticket).get("/", directory.resolve("back"), Progress.NONE);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(shown);
    }

    @Test
    void aBlobberThatWasAwayLearnsOfAShareAndOfItsRevocation() throws IOException {
        Path file = stored("file", 1000);
        owner.stopHolders(0);
        String ticket = storage.sharing().share("/file", Sharing.ANYONE, null);
        net.startAll();

        assertThat(friend.openShared(ticket)
                        .get("/", directory.resolve("back"), Progress.NONE)
                        .warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        owner.stopHolders(1);
        storage.sharing().revoke("/file", Sharing.ANYONE);
        assertBlobberRefuses(0, "/file", ticket, "revoked");
        net.startAll();
        storage.sharing().share("/file", Sharing.ANYONE, Duration.ofHours(1));

        net.advance(Duration.ofMinutes(1));
        assertBlobberRefuses(1, "/file", ticket, "revoked");
        assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "revoked",
                () -> friend.openShared(ticket).stat("/"));
    }

    @Test
    void aPriceMakesReadersPayAndItsMarkersReachTheLedgerAfterAnOutage() throws IOException {
        LedgerClient operator = net.ledger;
        List<NodeId> blobbers =
                owner.allocation().blobbers().stream().map(ProviderInfo::id).toList();
        LongConsumer price = coins -> operator.execute(new Input.UpdateBlobberSettings(
                blobbers.get(1),
                new NodeSettings("", null, new NodeSettings.Terms(coins, null, null), null, null, null, false)));
        Wallet reader = net.newWallet(Scheme.ED25519);
        // A block costs 1,000 coins. The allocation keeps that price when the blobber goes back to none.
        price.accept(16_384_000);
        net.clients(reader).ledger().execute(Input.NewAllocation.of(Layout.DEFAULT, 1 << 30, blobbers, true));
        price.accept(0);
        use(new Owner(net, reader, net.sdk(reader).allocations().get(0)));
        Path file = stored("priced", 5L * SEGMENT);
        Allocation.Slot slot = owner.slot(1);
        BlobberClient blobber = owner.clients.blobber(owner.allocation(), slot);
        BlobberClient.Blocks blocks = new BlobberClient.Blocks(new RemotePath("/priced"), Hash.NONE, 0, 2);
        ReadMarker marker = ReadMarker.buying(
                owner.id(),
                slot.blobberId(),
                owner.wallet.id(),
                5,
                3,
                Instant.now().getEpochSecond(),
                owner.wallet);

        assertThat(storage.get("/priced", directory.resolve("unpaid"), Progress.NONE)
                        .warnings())
                .singleElement()
                .asString()
                .contains("wallet lock-reads");
        owner.clients.ledger().execute(new Input.ReadPoolLock(""), 10_000);
        assertThat(storage.get("/priced", directory.resolve("back"), Progress.NONE)
                        .warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        assertThat(blobber.latestReadMarker("").latestRm().counter()).isEqualTo(5);

        net.whileLedgerIsDown(() -> {
            blobber.redeem(marker, "", "paid");
            assertRefused(ErrorCode.STALE_READ_MARKER, "at 8", () -> blobber.redeem(marker, "", "paid"));
            assertRefused(
                    ErrorCode.NOT_ENOUGH_TOKENS,
                    "0 of these 2",
                    () -> blobber.download(blocks, "", "other", Duration.ofSeconds(30)));
            assertThat(blobber.download(blocks, "", "paid", Duration.ofSeconds(30))
                            .data())
                    .hasSize(2 * Limits.BLOCK_BYTES);
            assertRefused(
                    ErrorCode.NOT_ENOUGH_TOKENS,
                    "1 of these 2",
                    () -> blobber.download(blocks, "", "paid", Duration.ofSeconds(30)));
        });
        net.await(
                "the marker to be redeemed",
                () -> owner.ledger.readCounter(owner.id(), slot.blobberId(), owner.wallet.id()) == 8);
        assertThat(owner.ledger.readPool(owner.wallet.id())).isEqualTo(2000);
    }
}
