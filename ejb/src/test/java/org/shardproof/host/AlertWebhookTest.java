package org.shardproof.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.node.Refusals;

class AlertWebhookTest {
    private static final Alert DISK = new Alert(Alert.Kind.DISK_AWAY, "b1", "b1 has no disk");

    private final List<String> posts = new ArrayList<>();
    private List<Alert> alerts = List.of(DISK);
    private List<Replies.Warning> warnings = List.of();
    private Transport.Exchange sent;
    private String firstPageEnds = "";
    private int webhookStatus = 204;
    private final AlertWebhook hook = new AlertWebhook(
            URI.create("http://me:p%40ss+word@hook.invalid/a%2Fb?c"),
            "here",
            after -> {
                ShardproofException.require(alerts != null, ErrorCode.UNAVAILABLE, "the ledger is away");
                return after.isEmpty()
                        ? new Replies.AlertPage(alerts, warnings, firstPageEnds)
                        : new Replies.AlertPage(alerts, List.of(), "");
            },
            exchange -> {
                AlertWebhook.Notice notice = Json.parse(exchange.body().get(0), AlertWebhook.Notice.class);
                sent = exchange;
                posts.add(notice.event() + " " + notice.kind());
                return new Transport.Reply(webhookStatus, new byte[0]);
            });

    @Test
    void aUserAndPasswordGoInAHeaderAndNowhereElse() {
        hook.step();

        assertThat(sent.uri()).hasToString("http://hook.invalid/a%2Fb?c");
        assertThat(sent.headers())
                .containsEntry(
                        "Authorization", "Basic " + Base64.getEncoder().encodeToString("me:p@ss+word".getBytes(UTF_8)));
    }

    @Test
    void postsABeginningAndAnEndOnceEachAndAgainAfterAFailure() {
        webhookStatus = 500;
        Refusals.assertRefused(ErrorCode.UNAVAILABLE, hook::step);
        webhookStatus = 204;
        hook.step();
        alerts = List.of(new Alert(DISK.kind(), DISK.subject(), "in other words"));
        hook.step();
        alerts = List.of();
        hook.step();
        hook.step();

        assertThat(posts).containsExactly("RAISED DISK_AWAY", "RAISED DISK_AWAY", "RESOLVED DISK_AWAY");
    }

    @Test
    void anAllocationIsPostedAgainWhenItExpires() {
        alerts = List.of();
        warnings = List.of(new Replies.Warning(new AllocationId("a"), "owner", 1, false, "expires"));
        hook.step();
        warnings = List.of(new Replies.Warning(new AllocationId("a"), "owner", 1, true, "expired"));
        hook.step();

        assertThat(posts).containsExactly("RAISED EXPIRY", "RAISED EXPIRED");
    }

    @Test
    void aWarningLastsUntilItsOwnPageComesWithoutIt() {
        firstPageEnds = "b";
        warnings = List.of(new Replies.Warning(new AllocationId("a"), "owner", 1, false, "expires"));
        hook.step();
        alerts = List.of();
        warnings = List.of();
        hook.step();
        assertThat(posts).containsExactly("RAISED DISK_AWAY", "RAISED EXPIRY", "RESOLVED DISK_AWAY");

        hook.step();
        assertThat(posts).endsWith("RESOLVED EXPIRY");
    }

    @Test
    void aSilentLedgerEndsNoAlertAndBecomesOneItself() {
        hook.step();
        alerts = null;
        IntStream.range(0, 3).forEach(i -> hook.step());
        assertThat(posts).hasSize(1);

        hook.step();
        alerts = List.of(DISK);
        hook.step();

        assertThat(posts).containsExactly("RAISED DISK_AWAY", "RAISED LEDGER_AWAY", "RESOLVED LEDGER_AWAY");
    }
}
