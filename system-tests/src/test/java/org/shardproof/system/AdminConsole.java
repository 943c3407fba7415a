package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;

/** A session in Payara's own console. It fetches single pages, and so spares the server the frames and scripts around them. */
final class AdminConsole {
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .build();

    /** Waits for Payara to load it, and logs in. */
    AdminConsole() {
        String url = SharedServer.settings().adminUrl().toString();
        SharedNetwork.await("Payara's console", () -> send(to(url + "/")).body().contains("j_password"));
        String form = "j_username=admin&j_password=" + URLEncoder.encode(SharedServer.HOME.adminPassword(), UTF_8);
        HttpResponse<String> login = send(to(url + "/j_security_check")
                .header("Content-Type", "application/x-www-form-urlencoded")
                .header("Origin", url)
                .POST(HttpRequest.BodyPublishers.ofString(form)));
        assertThat(login.statusCode()).as(login.body()).isBetween(302, 303);
    }

    String page(String url) {
        HttpResponse<String> page = send(to(url));
        assertThat(page.statusCode()).as(url).isEqualTo(200);
        return page.body();
    }

    private static HttpRequest.Builder to(String url) {
        return HttpRequest.newBuilder(URI.create(url)).timeout(Duration.ofMinutes(3));
    }

    private HttpResponse<String> send(HttpRequest.Builder request) {
        try {
            return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("Payara's console does not answer", e);
        }
    }
}
