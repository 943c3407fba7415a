package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.LongConsumer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Scheme;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.NodeSettings;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.ReadMarker;

/** Reading as another wallet, and paying for reads. */
@Order(6)
class SharingIT extends SdkFixture {
    private static final Wallet FRIEND = Wallet.generate(Scheme.BLS0CHAIN, new Random(5));

    private final Shardproof friend = TestNetwork.sdk(FRIEND);

    @AfterEach
    void closeFriend() {
        friend.close();
    }

    private void assertBlobberRefuses(int slot, String path, String ticket, String why) {
        BlobberClient blobber = net.clients(FRIEND, TestNetwork.HTTP).blobber(net.allocation(), net.slot(slot));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                why,
                () -> blobber.download(new BlobberClient.Blocks(path, "", 0, 1), ticket, "", Duration.ofSeconds(30)));
    }

    @Test
    void aTicketOpensItsFolderToItsWalletAndNothingElse() throws IOException {
        stored("folder/sub/a", 300_000);
        stored("folder-beside", 10);
        String ticket = net.storage.sharing().share("/folder", FRIEND.id(), Duration.ofHours(1));
        stored("folder/later", 10);
        Storage shared = friend.openShared(ticket);

        shared.get("/", directory.resolve("all"), Progress.NONE);

        TestFiles.assertSameTree(directory.resolve("in/folder"), directory.resolve("all"));
        assertThat(shared.list("/sub")).containsExactly(new Storage.Entry("a", Storage.Type.FILE, 300_000));
        assertThat(net.storage.sharing().list())
                .extracting(Sharing.Active::path, Sharing.Active::recipient)
                .contains(tuple("/folder", FRIEND.id()));
        TestNetwork.assertRefused(ErrorCode.INVALID_OPERATION, "only reading", () -> shared.remove("/later"));
        assertBlobberRefuses(0, "/folder-beside", ticket, "covers no such");
        assertBlobberRefuses(0, "/absent", ticket, "covers no such");
        LedgerClient ledger = net.clients(FRIEND, TestNetwork.HTTP).ledger();
        TestNetwork.assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "covers no such",
                () -> ledger.objects(net.storage.id(), "/", "", ticket));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_PARAMETERS, "path_hash", () -> ledger.objects(net.storage.id(), "", "", ticket));
        try (Shardproof thief = TestNetwork.sdk(Wallet.generate(new Random(6)))) {
            TestNetwork.assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    "another wallet",
                    () -> thief.openShared(ticket).list("/"));
        }
    }

    @Test
    void aTicketOpensTheRecordedVersionAndNoneBeforeIt() throws IOException {
        stored("redacted", 2000);
        BlobberClient.Blocks secret = new BlobberClient.Blocks(
                "/redacted",
                new VerifiedTree(net.ledger, net.allocation())
                        .require("/redacted")
                        .shards()
                        .get(0)
                        .validationRoot(),
                0,
                1);
        Path shown = stored("redacted", 1000);
        String ticket = net.storage.sharing().share("/redacted", FRIEND.id(), null);
        BlobberClient blobber = net.clients(FRIEND, TestNetwork.HTTP).blobber(net.allocation(), net.slot(0));

        assertThat(blobber.meta("/redacted", ticket).prevValidationRoot()).isEmpty();
        TestNetwork.assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "covers no such",
                () -> blobber.download(secret, ticket, "", Duration.ofSeconds(30)));
        Path stray = TestFiles.random(directory.resolve("stray"), 3000);
        assertThatThrownBy(() -> putThrough(call -> calls(call, "transaction/put"), stray, "/redacted"))
                .hasMessageContaining("cut off");
        friend.openShared(ticket).get("/", directory.resolve("back"), Progress.NONE);
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(shown);
        net.storage.remove("/redacted");
    }

    @Test
    void aBlobberThatWasAwayLearnsOfAShareAndOfItsRevocation() throws IOException {
        Path file = stored("file", 1000);
        net.stop(0);
        String ticket = net.storage.sharing().share("/file", Sharing.ANYONE, null);
        net.startAll();

        assertThat(friend.openShared(ticket)
                        .get("/", directory.resolve("back"), Progress.NONE)
                        .warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        net.stop(1);
        net.storage.sharing().revoke("/file", Sharing.ANYONE);
        assertBlobberRefuses(0, "/file", ticket, "revoked");
        net.startAll();
        net.storage.sharing().share("/file", Sharing.ANYONE, Duration.ofHours(1));

        Awaitility.await()
                .atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertBlobberRefuses(1, "/file", ticket, "revoked"));
        TestNetwork.assertRefused(
                ErrorCode.INVALID_AUTHTICKET,
                "revoked",
                () -> friend.openShared(ticket).stat("/"));
    }

    @Test
    void aPriceMakesReadersPayAndItsMarkersReachTheLedgerAfterAnOutage() throws IOException {
        LedgerClient operator = net.operator.ledger();
        List<String> blobbers =
                net.allocation().blobbers().stream().map(ProviderInfo::id).toList();
        LongConsumer price = coins -> operator.execute(new Input.UpdateBlobberSettings(
                blobbers.get(1),
                new NodeSettings("", null, new NodeSettings.Terms(coins, null, null), null, null, null, false)));
        Wallet reader = net.fund(Wallet.generate(new Random(16)));
        // A block costs 1,000 coins. The allocation keeps that price when the blobber goes back to none.
        price.accept(16_384_000);
        try {
            net.clients(reader, TestNetwork.HTTP)
                    .ledger()
                    .execute(Input.NewAllocation.of(Layout.DEFAULT, 1 << 30, blobbers, true));
        } finally {
            price.accept(0);
        }
        net.close();
        net = new TestNetwork(reader);
        Path file = stored("priced", 5L * SEGMENT);
        Allocation.Slot slot = net.slot(1);
        BlobberClient blobber = net.clients.blobber(net.allocation(), slot);
        BlobberClient.Blocks blocks = new BlobberClient.Blocks("/priced", "", 0, 2);
        ReadMarker marker = ReadMarker.buying(
                net.storage.id(),
                slot.blobberId(),
                net.owner.id(),
                5,
                3,
                Instant.now().getEpochSecond(),
                net.owner);

        assertThat(net.storage
                        .get("/priced", directory.resolve("unpaid"), Progress.NONE)
                        .warnings())
                .singleElement()
                .asString()
                .contains("wallet lock-reads");
        net.clients.ledger().execute(new Input.ReadPoolLock(""), 10_000);
        assertThat(net.storage
                        .get("/priced", directory.resolve("back"), Progress.NONE)
                        .warnings())
                .isEmpty();
        assertThat(directory.resolve("back")).hasSameBinaryContentAs(file);
        assertThat(blobber.latestReadMarker("").latestRm().counter()).isEqualTo(5);

        net.whileLedgerIsDown(() -> {
            blobber.redeem(marker, "", "paid");
            TestNetwork.assertRefused(ErrorCode.STALE_READ_MARKER, "at 8", () -> blobber.redeem(marker, "", "paid"));
            TestNetwork.assertRefused(
                    ErrorCode.NOT_ENOUGH_TOKENS,
                    "0 of these 2",
                    () -> blobber.download(blocks, "", "other", Duration.ofSeconds(30)));
            assertThat(blobber.download(blocks, "", "paid", Duration.ofSeconds(30))
                            .data())
                    .hasSize(2 * Limits.BLOCK_BYTES);
            TestNetwork.assertRefused(
                    ErrorCode.NOT_ENOUGH_TOKENS,
                    "1 of these 2",
                    () -> blobber.download(blocks, "", "paid", Duration.ofSeconds(30)));
        });
        TestNetwork.await(
                "the marker to be redeemed",
                () -> net.ledger.readCounter(net.storage.id(), slot.blobberId(), net.owner.id()) == 8);
        assertThat(net.ledger.readPool(net.owner.id())).isEqualTo(2000);
    }
}
