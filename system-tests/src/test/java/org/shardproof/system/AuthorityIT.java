package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.system.TestNetwork.assertRefused;

import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.Allocation;
import org.shardproof.core.ledger.HostInfo;

/** Every guarded route, called without authority. */
@Order(3)
class AuthorityIT {
    private static final Wallet STRANGER = Wallet.generate(new Random(1));

    private static TestNetwork net;
    private static Allocation.Slot blobber;

    @BeforeAll
    static void connect() {
        TestNetwork.up();
        net = new TestNetwork();
        blobber = net.slot(0);
    }

    @AfterAll
    static void disconnect() {
        net.close();
    }

    private static String send(Transport.Exchange exchange) {
        Transport.Reply reply = TestNetwork.HTTP.send(exchange);
        return reply.status() + " " + new String(reply.body(), UTF_8);
    }

    private static Map<String, String> signed(Request request, Wallet wallet) {
        return request.signatureHeaders(wallet, blobber.blobberId(), System.currentTimeMillis());
    }

    @ParameterizedTest
    @CsvSource({
        "POST, connection/create/%s",
        "DELETE, connection/%s",
        "POST, file/upload/%s",
        "PUT, file/upload/%s",
        "POST, dir/%s",
        "POST, writemarker/lock/%s",
        "DELETE, writemarker/lock/%s/c",
        "POST, connection/commit/%s",
        "POST, connection/rollback/%s",
        "GET, file/latestwritemarker/%s",
        "GET, file/list/%s",
        "GET, file/download/%s",
        "GET, repair/status/%s"
    })
    void aBlobberRouteServesOnlyTheOwnersOwnFreshRequest(String method, String route) {
        Supplier<Request> plain = () -> new Request(method, "/v1/" + route.formatted(net.storage.id()));
        Request request = plain.get();
        long now = System.currentTimeMillis();
        Map<String, String> bare = Map.of(
                Headers.CLIENT_ID, net.owner.id(),
                Headers.CLIENT_KEY, net.owner.publicKey().hex(),
                Headers.BARE_SIGNATURE, net.owner.sign(RequestSignature.bareDigest(net.storage.id(), "")));
        Map<String, String> genuine = signed(request, net.owner);
        Wallet fellow = WalletFile.read(SharedServer.HOME.nodeWallet(net.slot(1).name()));

        assertThat(send(request.to(blobber.url(), Map.of()))).startsWith("400").contains("not signed");
        assertThat(send(request.to(blobber.url(), signed(request, STRANGER))))
                .startsWith("400")
                .contains("no authority");
        assertThat(send(request.to(blobber.url(), signed(request, fellow))))
                .startsWith("400")
                .contains("no authority");
        assertThat(send(request.to(blobber.url(), bare))).startsWith("400").contains("cover the request");
        assertThat(send(request.to(net.slot(1).url(), genuine)))
                .startsWith("400")
                .contains("not for this request");
        assertThat(send(request.to(
                        blobber.url(), request.signatureHeaders(net.owner, blobber.blobberId(), now - 301_000))))
                .startsWith("400")
                .contains("clocks");
        assertThat(send(plain.get().query("path", "/").to(blobber.url(), signed(request, net.owner))))
                .startsWith("400")
                .contains("not the ones that were signed");
        assertThat(send(request.to(blobber.url(), genuine)))
                .doesNotContain("invalid_signature", "no authority", "no such route");
        assertThat(send(request.to(blobber.url(), genuine))).startsWith("400").contains("already made once");
    }

    @Test
    void theLedgerShowsFileNamesToTheOwnerOnly() {
        LedgerClient stranger = net.peers(STRANGER, TestNetwork.HTTP).ledger();

        assertRefused(ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.objects(net.storage.id(), "/", ""));
        assertRefused(ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.placement(net.storage.id(), "/"));
    }

    @Test
    void onlyTheOperatorStopsANode() {
        HostClient asOwner = new HostClient(SharedServer.settings().url().toString(), net.peers.caller());

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the operator",
                () -> asOwner.setRunning(asOwner.info().nodes().get(1), false));
        assertThat(asOwner.info().nodes()).allMatch(HostInfo.Node::running);
    }

    @Test
    void malformedAndOversizedInputGetsAnErrorThatNamesTheCause() {
        String ledger = SharedServer.settings().ledgerUrl().toString();
        Request upload = new Request("POST", "/v1/file/upload/" + net.storage.id())
                .field("connection_id", "c")
                .file(new byte[101 * Limits.BLOCK_BYTES]);

        assertThat(send(new Request("POST", "/v1/transaction/put")
                        .json("{".getBytes(UTF_8))
                        .to(ledger, Map.of())))
                .startsWith("400")
                .contains("invalid JSON");
        assertThat(send(new Request("GET", "/v1/round/get").query("round", "x").to(ledger, Map.of())))
                .startsWith("400")
                .contains("whole number");
        assertThat(send(new Request("GET", "/v1/round/get").query("round", 1).to(blobber.url(), Map.of())))
                .contains("a blobber has no such route");
        assertThat(send(new Request("GET", "/v1/nothing").to(ledger, Map.of())))
                .startsWith("404")
                .contains("not_found");
        assertThat(send(upload.to(blobber.url(), signed(upload, net.owner))))
                .startsWith("400")
                .contains("at most 100 blocks");
    }
}
