package org.shardproof.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.http.CertificateAuthorities;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Urls;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Replies;

/**
 * Posts each alert to the operator's webhook when it begins and when it ends. A post that fails is made again at the next
 * step. Nothing is stored, so after a restart the open alerts are posted again.
 */
final class AlertWebhook {
    /** The ledger is reported only after so many steps without an answer, so that its restart raises no alert. */
    private static final int UNANSWERED_STEPS = 4;

    enum Event {
        RAISED,
        RESOLVED
    }

    /** Slack, Mattermost and others show {@code text}. */
    record Notice(Event event, String host, Alert.Kind kind, String subject, String text) {}

    private record Key(Alert.Kind kind, String subject) {}

    private final URI url;
    private final Map<String, String> headers = new HashMap<>(Map.of("Content-Type", "application/json"));
    private final String host;
    private final Function<String, Replies.AlertPage> ledger;
    private final Transport transport;
    private final Map<Key, Alert> posted = new LinkedHashMap<>();
    private int unansweredSteps;
    private String nextPage = "";

    AlertWebhook(URI url, String host, Function<String, Replies.AlertPage> ledger, Transport transport) {
        this.url = Urls.withoutUser(url);
        String user = url.getUserInfo();
        if (user != null) {
            byte[] login = (user.contains(":") ? user : user + ":").getBytes(UTF_8);
            headers.put("Authorization", "Basic " + Base64.getEncoder().encodeToString(login));
        }
        this.host = host;
        this.ledger = ledger;
        this.transport = transport;
    }

    /** A webhook is as likely to be a public service as one under the network's own authority, so both are trusted. */
    static Transport transportFor(HostConfig config) {
        return new HttpTransport(CertificateAuthorities.inFileAndJdk(HostConfig.trustedIn(config.directory()))
                .context());
    }

    void step() {
        Map<Key, Alert> open = new LinkedHashMap<>();
        alerts().forEach(alert -> open.put(new Key(alert.kind(), alert.subject()), alert));
        open.forEach((key, alert) -> {
            if (!posted.containsKey(key)) {
                post(Event.RAISED, alert);
                posted.put(key, alert);
            }
        });
        Map.copyOf(posted).forEach((key, alert) -> {
            if (!open.containsKey(key)) {
                post(Event.RESOLVED, alert);
                posted.remove(key);
            }
        });
    }

    /** While the ledger cannot be reached, no alert counts as ended. Nor does one from another page. */
    private Stream<Alert> alerts() {
        try {
            String after = nextPage;
            Replies.AlertPage page = ledger.apply(after);
            unansweredSteps = 0;
            nextPage = page.next();
            Stream<Alert> elsewhere = posted.values().stream()
                    .filter(alert -> alert.kind().isPaged()
                            && (alert.subject().compareTo(after) <= 0
                                    || (!page.next().isEmpty()
                                            && alert.subject().compareTo(page.next()) > 0)));
            return Stream.of(
                            elsewhere,
                            page.alerts().stream(),
                            page.warnings().stream().flatMap(Alert::of))
                    .flatMap(alerts -> alerts);
        } catch (ShardproofException e) {
            unansweredSteps++;
            return Stream.concat(
                    posted.values().stream(),
                    Stream.of(new Alert(Alert.Kind.LEDGER_AWAY, "", e.getMessage()))
                            .filter(alert -> unansweredSteps >= UNANSWERED_STEPS));
        }
    }

    private void post(Event event, Alert alert) {
        Notice notice = new Notice(
                event,
                host,
                alert.kind(),
                alert.subject(),
                (event == Event.RAISED ? "Shardproof alert: " : "Shardproof alert has ended: ") + alert.message());
        int status = transport
                .send(new Transport.Exchange(
                        "POST", url, headers, List.of(Json.bytes(notice)), Duration.ofSeconds(10), 1 << 20))
                .status();
        ShardproofException.require(status / 100 == 2, ErrorCode.UNAVAILABLE, "the webhook answered HTTP " + status);
    }
}
