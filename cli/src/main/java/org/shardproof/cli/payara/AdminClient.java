package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import java.util.stream.Collectors;

/** Runs {@code asadmin} commands over the admin port, which saves starting a JVM for each. */
record AdminClient(URI url, String password) {
    /** The name of a command's parameter that has no name on asadmin's command line. */
    static final String OPERAND = "DEFAULT";

    /** This agent is answered with a JAR manifest; the other header is Payara's guard against forged requests. */
    private static final Map<String, String> HEADERS = Map.of("User-Agent", "hk2-agent", "X-Requested-By", "cli");

    /** {@code text} is the command's message, followed by any items that it lists. */
    record Report(boolean succeeded, String text) {}

    Report run(String command, Map<String, String> parameters, Duration timeout) throws IOException {
        String query = parameters.entrySet().stream()
                .map(parameter -> parameter.getKey() + "=" + URLEncoder.encode(parameter.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        Map<String, String> headers = new HashMap<>(HEADERS);
        headers.put(
                "Authorization", "Basic " + Base64.getEncoder().encodeToString(("admin:" + password).getBytes(UTF_8)));
        LoopbackHttp.Reply reply =
                LoopbackHttp.send("POST", url.resolve("/__asadmin/" + command + "?" + query), headers, timeout);
        if (reply.status() != HttpURLConnection.HTTP_OK) {
            return new Report(false, "the admin port answered HTTP " + reply.status());
        }
        Manifest manifest = new Manifest(new ByteArrayInputStream(reply.body()));
        StringBuilder text = new StringBuilder(message(manifest.getMainAttributes()));
        manifest.getEntries().keySet().forEach(item -> text.append('\n').append(URLDecoder.decode(item, UTF_8)));
        String outcome = manifest.getMainAttributes().getValue("exit-code");
        return new Report(
                "SUCCESS".equals(outcome) || "WARNING".equals(outcome),
                text.toString().strip());
    }

    private static String message(Attributes part) {
        return Objects.requireNonNullElse(part.getValue("message"), "").replace("%%%EOL%%%", "\n");
    }
}
