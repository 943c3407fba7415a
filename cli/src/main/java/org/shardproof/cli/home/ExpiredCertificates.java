package org.shardproof.cli.home;

import java.net.HttpURLConnection;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Predicate;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Request;
import org.shardproof.client.tls.Certificates;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.auth.Headers;

/**
 * Says which expired certificates of the network's own authority a command accepts. Nobody renews them while the ledger is
 * away, and files must be readable all the same.
 */
final class ExpiredCertificates implements Predicate<X509Certificate> {
    private static final Duration PATIENCE = Duration.ofSeconds(2);
    private static final Duration REMEMBERED = Duration.ofMinutes(1);

    private final Home home;
    private Instant asked = Instant.MIN;
    private boolean away;

    ExpiredCertificates(Home home) {
        this.home = home;
    }

    /** The home's own server renews its certificate as it starts, and the ledger's needs nobody for that. */
    @Override
    public boolean test(X509Certificate expired) {
        if (home.tls()
                .issued()
                .filter(own -> own.getPublicKey().equals(expired.getPublicKey()))
                .isPresent()) {
            return true;
        }
        return LedgerLocation.known(home)
                .filter(ledger -> ledger.urls().stream()
                        .noneMatch(url -> Certificates.hostOf(URI.create(url)).equals(Certificates.hostOf(expired))))
                .filter(this::isAway)
                .isPresent();
    }

    private synchronized boolean isAway(LedgerLocation ledger) {
        if (Instant.now().isAfter(asked.plus(REMEMBERED))) {
            away = ledger.urls().stream().noneMatch(url -> answers(url, ledger));
            asked = Instant.now();
        }
        return away;
    }

    private boolean answers(String url, LedgerLocation ledger) {
        Request request = new Request("GET", "/network")
                .header(Headers.LEDGER, ledger.publicKey().id());
        try {
            return new HttpTransport(home.tls().trustOfServer())
                            .send(request.timeout(PATIENCE).to(url, Map.of()))
                            .status()
                    == HttpURLConnection.HTTP_OK;
        } catch (ShardproofException e) {
            return false;
        }
    }
}
