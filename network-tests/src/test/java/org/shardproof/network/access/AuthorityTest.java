package org.shardproof.network.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.testing.Refusals.assertRefused;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.auth.RequestSignature;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.testing.TestFiles;
import org.shardproof.web.Api;

/** Every guarded route, called without authority. These calls change nothing, so they share one network. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AuthorityTest {
    private static final Wallet STRANGER = Wallet.generate(new Random(3));

    @AutoClose
    private TestNetwork net;

    private Owner owner;
    private Storage storage;
    private Allocation.Slot blobber;
    private String valid;
    private Map<String, String> useless;

    @BeforeAll
    void share(@TempDir Path directory) throws IOException {
        net = TestNetwork.start(Map.of());
        owner = net.newOwner(AllocationOption.PLAIN);
        storage = owner.storage;
        storage.put(TestFiles.random(directory.resolve("shared"), 10), "/authority/file", Progress.NONE);
        owner.awaitConfirmed();
        blobber = owner.slot(0);
        Sharing sharing = storage.sharing();
        String expired = sharing.share("/authority/file", STRANGER.id(), Duration.ofSeconds(1));
        String revoked = sharing.share("/authority/file", Sharing.ANYONE, null);
        sharing.revoke("/authority/file", Sharing.ANYONE);
        valid = sharing.share("/authority", STRANGER.id(), null);
        ObjectRecord file = owner.record("/authority/file");
        useless = Map.of(
                "has expired",
                expired,
                "been revoked",
                revoked,
                "another wallet",
                sharing.share("/authority", owner.wallet.id(), null),
                "not available yet",
                sharing.share("/authority", Sharing.ANYONE, Duration.ofHours(1), null),
                "not registered",
                AuthTicket.issue(new AllocationId(storage.id()), file, "", 0, 1, owner.wallet)
                        .encoded(),
                "not the owner's",
                AuthTicket.parse(valid).signedBy(STRANGER).encoded());
        net.advance(Duration.ofSeconds(2));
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
                        "GET, file/refs/recent/%s",
                        "POST, file/stats/%s",
                        "POST, connection/redeem/%s",
                        "GET, connection/redeem/%s",
                        "POST, marketplace/shareinfo/%s",
                        "DELETE, marketplace/shareinfo/%s",
                        "GET, file/download/%s",
                        "GET, evidence/%s",
                        "POST, evidence/%s",
                        "GET, evidence/objects/%s",
                        "POST, verify/%s",
                        "POST, verify/inspect/%s",
                        "GET, checks/%s",
                        "GET, checks/page/%s",
                        "POST, checks/page/%s",
                        "POST, checks/remove/%s",
                        "GET, evidence/shares/%s",
                        "GET, repair/status/%s")
                .map(route -> Arguments.of((Object[]) route.split(", ")));
    }

    private String send(Transport.Exchange exchange) {
        Transport.Reply reply = net.http.send(exchange);
        return reply.status() + " " + new String(reply.body(), UTF_8);
    }

    private Map<String, String> signed(Request request, Wallet wallet) {
        return request.signatureHeaders(wallet, blobber.blobberId(), System.currentTimeMillis());
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aBlobberRouteServesOnlyTheOwnersOwnFreshRequest(String method, String route) {
        Supplier<Request> plain = () -> new Request(method, "/v1/" + route.formatted(storage.id()));
        Request request = plain.get();
        long now = System.currentTimeMillis();
        Map<String, String> bare = Map.of(
                Headers.CLIENT_ID, owner.wallet.id(),
                Headers.CLIENT_KEY, owner.wallet.publicKey().hex(),
                Headers.BARE_SIGNATURE,
                        owner.wallet.sign(RequestSignature.bareDigest(new AllocationId(storage.id()), "")));
        Map<String, String> genuine = signed(request, owner.wallet);
        Wallet fellow = owner.holder(1).wallet();

        assertThat(send(request.to(blobber.url(), Map.of()))).startsWith("400").contains("not signed");
        assertThat(send(request.to(blobber.url(), signed(request, STRANGER))))
                .startsWith("400")
                .contains("no authority");
        assertThat(send(request.to(blobber.url(), signed(request, fellow))))
                .startsWith("400")
                .contains("no authority");
        assertThat(send(request.to(blobber.url(), bare))).startsWith("400").contains("cover the request");
        assertThat(send(request.to(owner.slot(1).url(), genuine)))
                .startsWith("400")
                .contains("not for this request");
        assertThat(send(request.to(
                        blobber.url(), request.signatureHeaders(owner.wallet, blobber.blobberId(), now - 301_000))))
                .startsWith("400")
                .contains("clocks");
        assertThat(send(plain.get().query("path", "/").to(blobber.url(), signed(request, owner.wallet))))
                .startsWith("400")
                .contains("not the ones that were signed");
        assertThat(send(request.to(blobber.url(), genuine)))
                .doesNotContain("invalid_signature", "no authority", "no such route");
        assertThat(send(request.to(blobber.url(), genuine))).startsWith("400").contains("already made once");
    }

    @Test
    void everyRouteOfTheBlobberIsInTheList() {
        assertThat(Api.ROUTES.all())
                .filteredOn(route -> route.pathParameters().contains("allocation"))
                .map(route -> route.verb()
                        + route.path()
                                .replace("/nodes/{node}/v1/", "")
                                .replace("{allocation}", "%s")
                                .replace("{connection}", "c"))
                .containsExactlyInAnyOrderElementsOf(Stream.concat(
                                routes().map(route -> route.get()[0] + "" + route.get()[1]),
                                Stream.of("POSTfile/pieces/%s", "POSThandover/block/%s", "POSTwithdrawal/%s"))
                        .toList());
    }

    @Test
    void onlyAPrimaryHandsOnPieces() {
        Request request = new Request("POST", "/v1/file/pieces/" + storage.id());
        Wallet fellow = owner.holder(1).wallet();

        assertThat(List.of(STRANGER, fellow, owner.wallet))
                .allSatisfy(sender -> assertThat(send(request.to(blobber.url(), signed(request, sender))))
                        .startsWith("400")
                        .contains("no authority"));
    }

    @ParameterizedTest
    @MethodSource("routes")
    void aTicketOpensOnlyReadsAndOnlyWhileItIsGood(String method, String route) {
        Function<String, Transport.Exchange> with = ticket -> {
            Request request = new Request(method, "/v1/" + route.formatted(storage.id()))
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
        LedgerClient stranger = net.clients(STRANGER).ledger();

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the owner",
                () -> stranger.objects(new AllocationId(storage.id()), RemotePath.ROOT, "", ""));
        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the owner",
                () -> stranger.placement(new AllocationId(storage.id()), RemotePath.ROOT));
        assertRefused(
                ErrorCode.INVALID_OPERATION, "only the owner", () -> stranger.shares(new AllocationId(storage.id())));
        useless.forEach((why, ticket) -> {
            assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    why,
                    () -> stranger.objects(new AllocationId(storage.id()), new RemotePath("/authority"), "", ticket));
            assertRefused(
                    ErrorCode.INVALID_AUTHTICKET,
                    why,
                    () -> stranger.sharedObject(owner.id(), AuthTicket.parse(ticket)));
        });
    }

    @Test
    void onlyTheOperatorStopsANode() {
        HostClient asOwner = net.node("blobber-1").host(owner.clients);

        assertRefused(
                ErrorCode.INVALID_OPERATION,
                "only the operator",
                () -> asOwner.setRunning(asOwner.info().nodes().get(0), false));
        assertThat(asOwner.info().nodes()).allMatch(HostInfo.Node::running);
    }
}
