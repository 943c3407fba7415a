package org.shardproof.gateway.browser;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpStatus;

/** The pages' own files. Those that give them the console's look are the console's, which the build copies. */
final class Assets {
    private static final Pattern ASSET = Pattern.compile("/(console/)?assets/([a-z]+\\.(css|js|svg))");
    private static final Map<String, String> TYPES =
            Map.of("css", "text/css;charset=utf-8", "js", "text/javascript;charset=utf-8", "svg", "image/svg+xml");
    private static final String APPLICATION =
            "default-src 'self'; img-src 'self' data:; object-src 'none'; frame-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private Assets() {}

    static void handle(Exchange exchange) throws IOException {
        Matcher asset = ASSET.matcher(exchange.path());
        if (exchange.path().equals("/")) {
            exchange.set("Content-Security-Policy", APPLICATION);
            exchange.send("text/html;charset=utf-8", read("files/index.html"));
        } else if (asset.matches()) {
            exchange.send(
                    requireNonNull(TYPES.get(asset.group(3))),
                    read((asset.group(1) == null ? "files" : "console") + "/assets/" + asset.group(2)));
        } else {
            throw notFound();
        }
    }

    static byte[] read(String name) throws IOException {
        try (InputStream in = Assets.class.getResourceAsStream("/pages/" + name)) {
            if (in == null) {
                throw notFound();
            }
            return in.readAllBytes();
        }
    }

    private static Refusal notFound() {
        return new Refusal(HttpStatus.NOT_FOUND_404, "There is no such page.");
    }
}
