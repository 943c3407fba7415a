package org.shardproof.web.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ResourceInfo;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.web.Api;
import org.shardproof.web.route.Route;

/** The declarations that the filter relies on. The system tests call every route. */
class AuthenticationFilterTest {
    /** A resource whose author has not said who may call it. */
    @Path("/forgotten")
    public static class Undeclared {
        @GET
        public String secret() {
            return "secret";
        }
    }

    @Test
    void aRouteWithoutADeclarationIsRefused() throws ReflectiveOperationException {
        Method method = Undeclared.class.getMethod("secret");
        AuthenticationFilter filter = new AuthenticationFilter();
        Field resource = AuthenticationFilter.class.getDeclaredField("resource");
        resource.setAccessible(true);
        resource.set(filter, answering(ResourceInfo.class, method));

        assertThatThrownBy(() -> filter.filter(answering(ContainerRequestContext.class, null)))
                .isInstanceOf(ShardproofException.class)
                .hasMessage("nobody may call this route");
    }

    @Test
    void theFilterIsRegisteredAndEveryRouteSaysWhoMayCallIt() {
        assertThat(new Api().getClasses()).contains(AuthenticationFilter.class);
        assertThat(Api.ROUTES.all())
                .hasSizeGreaterThan(80)
                .allMatch(route -> route.method().isAnnotationPresent(Allow.class));
    }

    @Test
    void whatIsOpenToAnybodyOnlyReadsAndIsOutsideOfEveryAllocation() {
        assertThat(routesFor(Caller.ANYBODY))
                .isNotEmpty()
                .allMatch(route -> route.verb().equals("GET"))
                .noneMatch(route -> route.pathParameters().contains("allocation"))
                .noneMatch(route -> route.path().startsWith("/console/api"));
    }

    @Test
    void onlyTheseRoutesLeaveTheSignatureToTheirRole() {
        assertThat(Stream.concat(routesFor(Caller.AUDITOR), routesFor(Caller.SIGNER_OF_TRANSACTION)))
                .map(route -> route.path().replace("/nodes/{node}/v1/", ""))
                .containsExactly(
                        "availability/manifest",
                        "availability/piece",
                        "sampling/blocks",
                        "transaction/put",
                        "withdrawal");
    }

    /** The filter reads a form before it knows whether the sender's ticket is good. */
    @Test
    void aRouteForReadersTakesOnlyASmallBody() {
        assertThat(Stream.of(Caller.READER, Caller.LISTER, Caller.SHARD_READER, Caller.PAYER, Caller.PAYER_WITH_MARKER)
                        .flatMap(AuthenticationFilterTest::routesFor))
                .isNotEmpty()
                .allMatch(route -> route.limits().maxBodyBytes() == Limits.SMALL_BODY_BYTES);
    }

    private static Stream<Route> routesFor(Caller caller) {
        return Api.ROUTES.all().stream()
                .filter(route -> route.method().getAnnotation(Allow.class).value() == caller);
    }

    private static <T> T answering(Class<T> type, Object answer) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> answer));
    }
}
