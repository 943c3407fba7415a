package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.testing.ForgedTickets;

/** Calls every route that the deployed EAR describes, without the authority that it asks for. */
@Order(7)
class RouteAccessIT {
    private static final Wallet STRANGER = Wallet.generate(new Random(18));
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private static final String REFUSED = "400 (invalid_signature|invalid_operation|invalid_authticket) .*";

    private record Route(String verb, String path, JsonNode operation) {
        String description() {
            return operation.required("description").asText();
        }

        String role() {
            return operation.requiredAt("/tags/0").asText();
        }

        @Override
        public String toString() {
            return verb + " " + path;
        }
    }

    private static SharedNetwork net;
    private static JsonNode api;
    private static NodeInfo blobber;
    private static NodeInfo validator;

    @BeforeAll
    static void connect() {
        SharedNetwork.ensureUp();
        net = new SharedNetwork();
        blobber = net.node(net.slot(0).name());
        validator = net.node("validator-1");
        Request request = new Request("GET", "/openapi").header("Accept", "application/json");
        api = Json.parseLarge(
                SharedNetwork.HTTP.send(request.to(server(), Map.of())).body(), JsonNode.class);
    }

    @AfterAll
    static void disconnect() {
        net.close();
    }

    private static String server() {
        return SharedServer.settings().url().toString();
    }

    private static Stream<Route> routes() {
        return api.required("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(verb ->
                                new Route(verb.getKey().toUpperCase(Locale.ROOT), path.getKey(), verb.getValue())));
    }

    @Test
    void everyProtectedRouteRefusesAnUnsignedRequestAndAStranger() {
        List<Route> signed = routes().filter(route -> route.description().startsWith("Signed by"))
                .toList();

        assertThat(signed).hasSizeGreaterThan(45).allSatisfy(route -> {
            assertThat(call(route, null)).as("%s, unsigned", route).matches(REFUSED);
            if (!route.description().equals("Signed by any wallet.")) {
                assertThat(call(route, STRANGER)).as("%s, by a stranger", route).matches(REFUSED);
            }
        });
    }

    @Test
    void everyOtherRouteThatIsNotAReadRefusesAMessageThatNobodyHasSigned() {
        List<Route> others = routes().filter(route -> !route.description().startsWith("Signed by")
                        && !route.verb().equals("GET"))
                .toList();

        assertThat(others)
                .hasSize(6)
                .allSatisfy(
                        route -> assertThat(call(route, null)).as("%s", route).startsWith("400"));
    }

    /** Jersey adds a method for OPTIONS to every resource, and none of those says who may call it. */
    @Test
    void aRouteWithoutADeclarationIsRefused() {
        assertThat(routes())
                .allSatisfy(route -> assertThat(call(new Route("OPTIONS", route.path(), route.operation()), null))
                        .as(route.path())
                        .startsWith("400")
                        .contains("nobody may call this route"));
    }

    @Test
    void aStrangerIsRefusedBeforeItsLargeBodyComes() {
        Request upload = new Request("POST", "/v1/file/upload/" + net.storage.id());
        Map<String, Object> headers =
                new HashMap<>(upload.signatureHeaders(STRANGER, blobber.id(), System.currentTimeMillis()));
        headers.put("Content-Type", "multipart/form-data; boundary=b");
        headers.put("Content-Length", Limits.BODY_BYTES);

        try (RawClient client = new RawClient(SharedServer.settings().port())) {
            assertThat(client.head(
                                    "POST "
                                            + upload.to(blobber.url(), Map.of())
                                                    .uri()
                                                    .getPath(),
                                    headers)
                            .reply())
                    .startsWith("400")
                    .contains("no authority");
        }
    }

    @Test
    void aReplyIsTheProductsJsonWhateverTheClientAccepts() throws IOException, InterruptedException {
        URI balance = URI.create(server() + "/nodes/ledger/v1/client/get/balance?client_id=" + net.owner.id());
        for (String accept : List.of("application/json", "text/html", "application/xml", "*/*")) {
            HttpResponse<String> reply = CLIENT.send(
                    HttpRequest.newBuilder(balance).header("Accept", accept).build(),
                    HttpResponse.BodyHandlers.ofString());

            assertThat(reply.headers().firstValue("Content-Type")).as(accept).contains("application/json");
            assertThat(reply.headers().firstValue("Content-Length"))
                    .contains("" + reply.body().length());
            assertThat(reply.body()).contains("\"client_id\"");
        }
    }

    /** With plausible values for what the route requires, so that only the sender can be at fault. */
    private static String call(Route route, Wallet sender) {
        NodeInfo node = route.role().equals("validator") ? validator : blobber;
        boolean onLedger = route.role().equals("ledger");
        String base = route.path().equals("/nodes") ? "" : "/nodes/" + (onLedger ? "ledger" : node.name());
        String path = route.path()
                .replace("/nodes/{node}", "")
                .replace("{allocation}", net.storage.id())
                .replace("{connection}", "c");
        Request request = new Request(route.verb(), path);
        route.operation()
                .path("parameters")
                .valueStream()
                .filter(parameter -> parameter.path("required").asBoolean()
                        && parameter.get("in").asText().equals("query"))
                .map(parameter -> parameter.get("name").asText())
                .forEach(name -> request.query(name, name.equals("auth_token") ? forgedTicket() : net.storage.id()));
        if (route.operation().at("/requestBody/content").has("application/json")) {
            request.json("{}".getBytes(UTF_8));
        }
        NodeId nodeId = onLedger ? new NodeId(net.ledgerKey.id()) : node.id();
        return send(request.to(
                server() + base,
                sender == null ? Map.of() : request.signatureHeaders(sender, nodeId, System.currentTimeMillis())));
    }

    private static String forgedTicket() {
        AllocationId id = new AllocationId(net.storage.id());
        return ForgedTickets.forRoot(id, net.owner, STRANGER);
    }

    /** Gives the status, the error code and the body. */
    private static String send(Transport.Exchange exchange) {
        HttpRequest.Builder request = HttpRequest.newBuilder(exchange.uri())
                .method(
                        exchange.method(),
                        exchange.body().isEmpty()
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(
                                        exchange.body().get(0)));
        exchange.headers().forEach(request::header);
        HttpResponse<String> reply = CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        return reply.statusCode() + " "
                + reply.headers().firstValue(Headers.ERROR_CODE).orElse("") + " " + reply.body();
    }
}
