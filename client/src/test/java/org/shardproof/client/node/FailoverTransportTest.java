package org.shardproof.client.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

class FailoverTransportTest {
    private final Map<String, IntSupplier> servers = new HashMap<>(Map.of("a", () -> 200, "b", () -> 200));
    private final List<String> asked = new ArrayList<>();
    private final FailoverTransport failover =
            new FailoverTransport(List.of("https://a/ledger", "https://b/nodes/ledger"), exchange -> {
                asked.add(exchange.uri().toString());
                return new Transport.Reply(servers.get(exchange.uri().getHost()).getAsInt(), new byte[0]);
            });

    @ParameterizedTest
    @EnumSource(names = {"UNAVAILABLE", "TIMED_OUT"})
    void aSilentServerIsLeftUntilTheOtherFails(ErrorCode silence) {
        fail("a", silence);
        assertThat(List.of(send(), send())).containsOnly(200);
        servers.put("a", () -> 200);
        fail("b", silence);
        assertThat(send()).isEqualTo(200);

        String a = "https://a/ledger/route?q=x+%2F";
        String b = "https://b/nodes/ledger/route?q=x+%2F";
        assertThat(asked).containsExactly(a, b, b, b, a);
    }

    @ParameterizedTest
    @ValueSource(ints = {404, 500, 503})
    void soIsOneThatDoesNotServe(int status) {
        servers.put("a", () -> status);

        assertThat(send()).isEqualTo(200);
    }

    @Test
    void aRefusalIsTheLedgersAnswer() {
        servers.put("a", () -> 400);

        assertThat(send()).isEqualTo(400);
        assertThat(asked).hasSize(1);
    }

    @Test
    void whenAllFailEachWasAskedOnce() {
        fail("a", ErrorCode.TIMED_OUT);
        fail("b", ErrorCode.UNAVAILABLE);

        assertThatThrownBy(this::send).hasMessage("b is down");
        assertThat(asked).hasSize(2);
    }

    private void fail(String server, ErrorCode code) {
        servers.put(server, () -> {
            throw new ShardproofException(code, server + " is down");
        });
    }

    private int send() {
        return failover.send(new Request("GET", "/route").query("q", "x /").to("https://a/ledger", Map.of()))
                .status();
    }
}
