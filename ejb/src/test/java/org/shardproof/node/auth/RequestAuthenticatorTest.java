package org.shardproof.node.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.http.Request;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.node.Refusals;
import org.shardproof.testing.ManualClock;

class RequestAuthenticatorTest {
    private final ManualClock clock = new ManualClock();
    private final Wallet sender = Wallet.generate(new Random(1));
    private final RequestAuthenticator guard = new RequestAuthenticator(new NodeId("node"), clock);

    private Credentials signedAt(long time) {
        Map<String, String> headers = new Request("GET", "/route").signatureHeaders(sender, new NodeId("node"), time);
        return new Credentials("GET", "/route", name -> headers.getOrDefault(name, ""));
    }

    @Test
    void aRequestFromAClockThatIsAheadCannotBeReplayedAtAnyLaterTime() {
        Credentials request = signedAt(clock.millis() + Duration.ofMinutes(5).toMillis());
        assertThat(guard.authenticate(request)).isEqualTo(sender.id());

        for (int minute = 0; minute < 12; minute++) {
            clock.advance(Duration.ofMinutes(1));
            guard.authenticate(signedAt(clock.millis()));
            Refusals.assertRefused(ErrorCode.INVALID_SIGNATURE, () -> guard.authenticate(request));
        }
    }

    @Test
    void aRestartOpensNoWindowForReplays() {
        Credentials request = signedAt(clock.millis());
        guard.authenticate(request);
        clock.advance(Duration.ofSeconds(1));

        assertThatThrownBy(() -> new RequestAuthenticator(new NodeId("node"), clock).authenticate(request))
                .hasMessageContaining("before this node started");
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 1200})
    void aNodeThatStartedWithItsClockAheadServesOnceThatIsSetRight(int minutesAhead) {
        clock.advance(Duration.ofMinutes(-minutesAhead));
        Credentials request = signedAt(clock.millis());

        assertThat(guard.authenticate(request)).isEqualTo(sender.id());
        Refusals.assertRefused(ErrorCode.INVALID_SIGNATURE, () -> guard.authenticate(request));
    }

    @ParameterizedTest
    @ValueSource(ints = {20, -20})
    void aClockThatJumpsAndIsSetRightOpensNoWindowForReplays(int hours) {
        Credentials request = signedAt(clock.millis());
        guard.authenticate(request);
        clock.advance(Duration.ofHours(hours));
        guard.authenticate(signedAt(clock.millis()));
        clock.advance(Duration.ofHours(-hours).plusSeconds(1));

        Refusals.assertRefused(ErrorCode.INVALID_SIGNATURE, () -> guard.authenticate(request));
        assertThat(guard.authenticate(signedAt(clock.millis()))).isEqualTo(sender.id());
    }

    @Test
    void theSignatureIsForOneMethodAndRoute() {
        UnaryOperator<String> headers = signedAt(clock.millis()).headers();

        Refusals.assertRefused(
                ErrorCode.INVALID_SIGNATURE, () -> guard.authenticate(new Credentials("DELETE", "/route", headers)));
        Refusals.assertRefused(
                ErrorCode.INVALID_SIGNATURE, () -> guard.authenticate(new Credentials("GET", "/other", headers)));
    }
}
