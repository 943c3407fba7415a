package org.shardproof.client.http;

import static java.util.Objects.requireNonNull;

import java.io.FileNotFoundException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The JDK's HTTP client. It follows no redirect, and bounds each reply in size and time. */
public final class HttpTransport implements Transport {
    private final HttpClient client;

    public HttpTransport() {
        this.client = builder().build();
    }

    public HttpTransport(SSLContext trust) {
        this.client = builder().sslContext(trust).build();
    }

    /** Trusts the authorities in the file if it exists, and otherwise the JDK's. */
    public static HttpTransport trusting(Path certificates) {
        return Pem.trust(certificates).map(HttpTransport::new).orElseGet(HttpTransport::new);
    }

    private static HttpClient.Builder builder() {
        return HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
    }

    @Override
    public Reply send(Exchange exchange) {
        HttpRequest.Builder request = HttpRequest.newBuilder(exchange.uri()).method(exchange.method(), body(exchange));
        exchange.headers().forEach(request::header);
        CompletableFuture<HttpResponse<byte[]>> pending =
                client.sendAsync(request.build(), info -> new BoundedBody(exchange.replyLimit()));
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
            return HttpRequest.BodyPublishers.concat(exchange.body().stream()
                    .filter(part -> part.length > 0)
                    .map(HttpRequest.BodyPublishers::ofByteArray)
                    .toArray(HttpRequest.BodyPublisher[]::new));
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

    private static final class BoundedBody implements HttpResponse.BodySubscriber<byte[]> {
        private final HttpResponse.BodySubscriber<byte[]> bytes = HttpResponse.BodySubscribers.ofByteArray();
        private final int limit;
        private Flow.@Nullable Subscription subscription;
        private long received;

        BoundedBody(int limit) {
            this.limit = limit;
        }

        @Override
        public CompletionStage<byte[]> getBody() {
            return bytes.getBody();
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
            bytes.onSubscribe(given);
        }

        @Override
        public void onNext(List<ByteBuffer> buffers) {
            received += buffers.stream().mapToLong(ByteBuffer::remaining).sum();
            if (received <= limit) {
                bytes.onNext(buffers);
            } else {
                bytes.onError(new ShardproofException(
                        ErrorCode.LIMIT_EXCEEDED, "the reply is longer than " + limit + " bytes"));
                requireNonNull(subscription).cancel();
            }
        }

        @Override
        public void onError(Throwable failure) {
            bytes.onError(failure);
        }

        @Override
        public void onComplete() {
            bytes.onComplete();
        }
    }
}
