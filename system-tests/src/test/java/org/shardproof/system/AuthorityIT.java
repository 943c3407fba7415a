package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.system.TestNetwork.assertRefused;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;

/** Every guarded route, called without authority. */
@Order(5)
class AuthorityIT {
    private static final Wallet STRANGER = Wallet.generate(new Random(1));

    private static TestNetwork net;
    private static Allocation.Slot blobber;
    private static String valid;
    private static Map<String, String> useless;

    @BeforeAll
    static void connect() throws Exception {
        TestNetwork.ensureUp();
        net = new TestNetwork(Wallet.generate(new Random(2)), AllocationOption.PLAIN);
        net.storage.put(TestFiles.random(SharedServer.WORK.resolve("shared"), 10), "/authority/file", Progress.NONE);
        net.awaitSealed();
        blobber = net.slot(0);
        Sharing sharing = net.storage.sharing();
        String expired = sharing.share("/authority/file", STRANGER.id(), Duration.ofSeconds(1));
        String revoked = sharing.share("/authority/file", Sharing.ANYONE, null);
        sharing.revoke("/authority/file", Sharing.ANYONE);
        valid = sharing.share("/authority", STRANGER.id(), null);
        ObjectRecord file = new VerifiedTree(net.ledger, net.allocation()).require("/authority/file");
        useless = Map.of(
                "has expired",
                expired,
                "been revoked",
                revoked,
                "another wallet",
                sharing.share("/authority", net.owner.id(), null),
                "not available yet",
                sharing.share("/authority", Sharing.ANYONE, Duration.ofHours(1), null),
                "not registered",
                AuthTicket.issue(net.storage.id(), file, "", 0, 1, net.owner).encoded(),
                "not the owner's",
                AuthTicket.parse(valid).signedBy(STRANGER).encoded());
        TestNetwork.await(
                "the ticket to expire",
                () -> Instant.now().getEpochSecond() > AuthTicket.parse(expired).expiration());
    }

    @AfterAll
    static void disconnect() {
        net.close();
    }

    static Stream<Arguments> routes() {
        return Stream.of(
                        "POST, connection/create/%s",
                        "DELETE, connection/%s",
                        "POST, file/upload/%s",
                        "PUT, file/upload/%s",
                        "DELETE, file/upload/%s",
                        "POST, file/distribute/%s",
                        "POST, file/rename/%s",
                        "POST, file/move/%s",
                        "POST, file/copy/%s",
                        "POST, dir/%s",
                        "POST, writemarker/lock/%s",
                        "DELETE, writemarker/lock/%s/c",
                        "POST, connection/commit/%s",
                        "POST, connection/rollback/%s",
                        "GET, file/latestwritemarker/%s",
                        "POST, connection/refresh/%s",
                        "GET, file/referencepath/%s",
                        "GET, file/objecttree/%s",
                        "GET, file/list/%s",
                        "POST, file/meta/%s",
                        "GET, file/refs/%s",
                        "POST, connection/redeem/%s",
                        "GET, connection/redeem/%s",
                        "POST, marketplace/shareinfo/%s",
                        "DELETE, marketplace/shareinfo/%s",
                        "GET, file/download/%s",
                        "GET, repair/status/%s")
                .map(route -> Arguments.of((Object[]) route.split(", ")));
    }

    private static String send(Transport.Exchange exchange) {
        Transport.Reply reply = TestNetwork.HTTP.send(exchange);
        return reply.status() + " " + new String(reply.body(), UTF_8);
    }

    private static Map<String, String> signed(Request request, Wallet wallet) {
        return request.signatureHeaders(wallet, blobber.blobberId(), System.currentTimeMillis());
    }

    @ParameterizedTest
    @MethodSource("routes")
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
    void everyRouteOfTheBlobberIsInTheList() throws IOException {
        StringBuilder source = new StringBuilder();
        for (String name : List.of("BlobberReadResource", "BlobberWriteResource")) {
            source.append(Files.readString(
                    SharedServer.ROOT.resolve("web/src/main/java/org/shardproof/web/" + name + ".java")));
        }

        assertThat(Pattern.compile("@(GET|POST|PUT|DELETE)\\s+@Path\\(\"(.*)\"\\)")
                        .matcher(source)
                        .results()
                        .map(found -> found.group(1)
                                + found.group(2).replace("{allocation}", "%s").replace("{connection}", "c")))
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                routes().map(route -> route.get()[0] + "" + route.get()[1]),
                                Stream.of("POSTfile/pieces/%s"))
                        .toList());
    }

    @Test
    void onlyAPrimaryHandsOnPieces() {
        Request request = new Request("POST", "/v1/file/pieces/" + net.storage.id());
        Wallet fellow = WalletFile.read(SharedServer.HOME.nodeWallet(net.slot(1).name()));

        assertThat(List.of(STRANGER, fellow, net.owner))
                .allSatisfy(sender -> assertThat(send(request.to(blobber.url(), signed(request, sender))))
                        .startsWith("400")
                        .contains("no authority"));
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aTicketOpensOnlyReadsAndOnlyWhileItIsGood(String method, String route) {
        Function<String, Transport.Exchange> with = ticket -> {
            Request request = new Request(method, "/v1/" + route.formatted(net.storage.id()))
                    .query("path", "/authority/file")
                    .query("auth_token", ticket)
                    .header(Headers.PATH, "/authority/file")
                    .header(Headers.AUTH_TOKEN, ticket);
            return request.to(blobber.url(), signed(request, STRANGER));
        };
        boolean reads = route.matches("(file/(list|meta|refs|download)|connection/redeem)/%s");
        Transport.Exchange good = with.apply(valid);

        useless.forEach((why, ticket) ->
                assertThat(send(with.apply(ticket))).startsWith("400").contains(reads ? why : "no authority"));
        if (!reads) {
            assertThat(send(good)).startsWith("400").contains("no authority");
        } else if (method.equals("POST") && route.contains("redeem")) {
            assertThat(send(good)).contains("X-Read-Marker is missing");
        } else {
            assertThat(send(good)).startsWith("200");
        }
        assertThat(send(good)).startsWith("400").contains("already made once");
    }

    @Test
    void theLedgerShowsFileNamesToTheOwnerOnly() {
        LedgerClient stranger = net.clients(STRANGER, TestNetwork.HTTP).ledger();

        assertRefused(
                ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.objects(net.storage.id(), "/", "", ""));
        assertRefused(ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.placement(net.storage.id(), "/"));
        assertRefused(ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.shares(net.storage.id()));
        useless.forEach((why, ticket) -> {
            assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    why,
                    () -> stranger.objects(net.storage.id(), "/authority", "", ticket));
            assertRefused(ErrorCode.INVALID_AUTHTICKET, why, () -> stranger.sharedObject(AuthTicket.parse(ticket)));
        });
    }

    @Test
    void onlyTheOperatorStopsANode() {
        HostClient asOwner = new HostClient(SharedServer.settings().url().toString(), net.clients.caller());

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
                .file("uploadFile", new byte[101 * Limits.BLOCK_BYTES]);

        assertThat(send(new Request("POST", "/v1/transaction/put")
                        .json("{".getBytes(UTF_8))
                        .to(ledger, Map.of())))
                .startsWith("400")
                .contains("invalid JSON");
        assertThat(send(new Request("GET", "/v1/log/get").query("from", "x").to(ledger, Map.of())))
                .startsWith("400")
                .contains("whole number");
        assertThat(send(new Request("GET", "/v1/log/get").query("from", 1).to(blobber.url(), Map.of())))
                .contains("a blobber has no such route");
        assertThat(send(new Request("GET", "/v1/nothing").to(ledger, Map.of())))
                .startsWith("404")
                .contains("not_found");
        assertThat(send(upload.to(blobber.url(), signed(upload, net.owner))))
                .startsWith("400")
                .contains("at most 100 blocks");
    }
}
