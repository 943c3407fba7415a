package org.shardproof.network.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.Role;
import org.shardproof.network.fixture.Owner;
import org.shardproof.network.fixture.TestNetwork;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.simulation.network.Routes;
import org.shardproof.testing.ForgedTickets;
import org.shardproof.web.Api;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.ledger.InvitationResource;
import org.shardproof.web.ledger.LedgerResource;
import org.shardproof.web.route.Route;
import org.shardproof.web.route.RouteParameter;

/** Every route that names its callers, called by others. These calls change nothing, so they share one network. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RouteAccessTest {
    private static final Wallet STRANGER = Wallet.generate(new Random(18));
    private static final Set<Caller> UNSIGNED =
            Set.of(Caller.ANYBODY, Caller.SIGNER_OF_TRANSACTION, Caller.AUDITOR, Caller.CHALLENGED_BLOBBER);

    @AutoClose
    private TestNetwork net;

    private Owner owner;

    @BeforeAll
    void start() {
        net = TestNetwork.start(Map.of());
        owner = net.newOwner();
    }

    static Stream<Route> protectedRoutes() {
        return Api.ROUTES.all().stream()
                .filter(route -> route.path().startsWith("/nodes/") && !UNSIGNED.contains(callerOf(route)));
    }

    @ParameterizedTest
    @MethodSource("protectedRoutes")
    void aRouteRefusesAnUnsignedRequestAStrangerAndAReplay(Route route) {
        TestNode node = nodeFor(route);
        Request request = requestFor(route);
        Transport.Exchange ofStranger =
                request.to(node.url(), request.signatureHeaders(STRANGER, node.id(), System.currentTimeMillis()));

        assertThat(errorCode(node, request.to(node.url(), Map.of())))
                .isEqualTo(callerOf(route) == Caller.OWNER_OR_BLOBBER ? "invalid_operation" : "invalid_signature");
        // A stranger has neither a token nor a certificate to renew.
        boolean needsMore = route.method().getDeclaringClass() == InvitationResource.class;
        assertThat(errorCode(node, ofStranger))
                .matches(
                        switch (callerOf(route)) {
                            case ANY_WALLET -> needsMore ? "invalid_parameters|not_found" : "";
                            case TICKET_HOLDER -> "invalid_authticket";
                            default -> "invalid_operation";
                        });
        assertThat(errorCode(node, ofStranger)).as("replayed").isEqualTo("invalid_signature");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v1/transaction/put", "/v1/sampling/blocks"})
    void noBodyIsReadForANodeOfAnotherRole(String route) {
        TestNode validator = net.nodes(Role.VALIDATOR).get(0);
        Request malformed = new Request("POST", route).json("{".getBytes(UTF_8));

        assertThat(errorCode(validator, malformed.to(validator.url(), Map.of())))
                .isEqualTo("not_found");
    }

    /** The signature is the same in either place, but only the header reserves heap for the reply. */
    @Test
    void aDownloadsParameterCannotBeMovedIntoTheQuery() {
        TestNode blobber = owner.holder(0);
        Request download = new Request("GET", "/v1/file/download/" + owner.storage.id()).query(Headers.NUM_BLOCKS, 500);

        Transport.Reply reply = net.http.send(download.to(
                blobber.url(), download.signatureHeaders(owner.wallet, blobber.id(), System.currentTimeMillis())));

        assertThat(new String(reply.body(), UTF_8)).contains("X-Num-Blocks must be a header");
    }

    private static Caller callerOf(Route route) {
        return route.method().getAnnotation(Allow.class).value();
    }

    private TestNode nodeFor(Route route) {
        if (LedgerResource.class.isAssignableFrom(route.method().getDeclaringClass())) {
            return net.ledgerNode();
        }
        return callerOf(route) == Caller.LEDGER ? net.nodes(Role.VALIDATOR).get(0) : owner.holder(0);
    }

    /** With plausible values for what the route requires, so that only the sender can be at fault. */
    private Request requestFor(Route route) {
        String id = owner.storage.id();
        String forgedTicket = ForgedTickets.forRoot(owner.id(), owner.wallet, STRANGER);
        Request request = new Request(
                route.verb(),
                route.path()
                        .replace("/nodes/{node}", "")
                        .replace("{allocation}", id)
                        .replace("{connection}", "c"));
        Stream.concat(route.parameters().stream(), callerOf(route).parameters().stream())
                .filter(parameter -> parameter.isRequired() && parameter.place() == RouteParameter.Place.QUERY)
                .map(RouteParameter::name)
                .forEach(name -> request.query(name, name.equals("auth_token") ? forgedTicket : id));
        return request;
    }

    private static String errorCode(TestNode node, Transport.Exchange exchange) {
        Routes.Answer answer = node.answer(exchange);
        return answer.headers().getOrDefault(Headers.ERROR_CODE, List.of("")).get(0);
    }
}
