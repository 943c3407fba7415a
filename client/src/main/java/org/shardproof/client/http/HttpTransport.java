package org.shardproof.client.http;

import java.io.FileNotFoundException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The JDK's HTTP client. It follows no redirect, and bounds each reply in size and time. */
public final class HttpTransport implements Transport {
    private final @Nullable SSLContext trust;

    /** By scheme, and made when first needed: setting up TLS would take a short command a quarter of its time. */
    private final Map<String, HttpClient> clients = new ConcurrentHashMap<>();

    public HttpTransport() {
        this.trust = null;
    }

    public HttpTransport(SSLContext trust) {
        this.trust = trust;
    }

    /** Trusts the authorities in the file if it exists, and otherwise the JDK's. */
    public static HttpTransport trusting(Path certificates) {
        return Pem.trust(certificates).map(HttpTransport::new).orElseGet(HttpTransport::new);
    }

    private HttpClient clientFor(String scheme) {
        HttpClient.Builder builder =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        if (scheme.equals("http")) {
            // A context that can do nothing, in place of the default one.
            builder.sslContext(new SSLContext(null, null, "none") {}).sslParameters(new SSLParameters());
        } else if (trust != null) {
            builder.sslContext(trust);
        }
        return builder.build();
    }

    @Override
    public Reply send(Exchange exchange) {
        HttpRequest.Builder request = HttpRequest.newBuilder(exchange.uri()).method(exchange.method(), body(exchange));
        exchange.headers().forEach(request::header);
        CompletableFuture<HttpResponse<byte[]>> pending = clients.computeIfAbsent(
                        exchange.uri().getScheme(), this::clientFor)
                .sendAsync(
                        request.build(),
                        info -> new BoundedBody(
                                exchange.replyLimit(),
                                info.headers()
                                        .firstValueAsLong("Content-Length")
                                        .orElse(0)));
        try {
            HttpResponse<byte[]> response = pending.get(exchange.timeout().toMillis(), TimeUnit.MILLISECONDS);
            return new Reply(response.statusCode(), response.body());
        } catch (TimeoutException e) {
            throw new ShardproofException(
                    ErrorCode.TIMED_OUT, "no answer in " + exchange.timeout().toSeconds() + " s", e);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } catch (ExecutionException e) {
            throw describe(exchange.uri(), Objects.requireNonNullElse(e.getCause(), e));
        } finally {
            pending.cancel(true);
        }
    }

    private static HttpRequest.BodyPublisher body(Exchange exchange) {
        Path file = exchange.bodyFile();
        if (file == null) {
            PartsBody parts = new PartsBody(exchange.body());
            return parts.contentLength() == 0 ? HttpRequest.BodyPublishers.noBody() : parts;
        }
        try {
            return HttpRequest.BodyPublishers.ofFile(file);
        } catch (FileNotFoundException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }

    private static ShardproofException describe(URI uri, Throwable cause) {
        if (cause instanceof ShardproofException known) {
            return known;
        } else if (cause instanceof HttpTimeoutException) {
            return new ShardproofException(ErrorCode.TIMED_OUT, "no connection to " + uri.getAuthority(), cause);
        } else if (cause instanceof SSLException) {
            return new ShardproofException(
                    ErrorCode.UNAVAILABLE,
                    "no secure connection to " + uri.getAuthority() + ": "
                            + (String.valueOf(cause.getMessage()).startsWith("PKIX path building")
                                    ? "its certificate is from an unknown authority; put that authority's in tls/trusted.pem"
                                    : cause.getMessage()),
                    cause);
        } else if (cause instanceof ConnectException) {
            return new ShardproofException(ErrorCode.UNAVAILABLE, "cannot connect to " + uri.getAuthority(), cause);
        }
        return new ShardproofException(
                ErrorCode.UNAVAILABLE, "the connection to " + uri.getAuthority() + " broke", cause);
    }
}
