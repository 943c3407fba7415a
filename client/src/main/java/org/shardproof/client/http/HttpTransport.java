package org.shardproof.client.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocketFactory;
import org.apache.hc.core5.http.HttpException;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;

/**
 * HTTP on the caller's own thread: the JDK's client hands each exchange between three, and copies its data on the way.
 * It follows no redirect, and bounds each reply in size and time.
 */
public final class HttpTransport implements Transport {
    /** Less than the 30 seconds after which Payara closes an idle connection. */
    private static final Duration KEPT_FOR = Duration.ofSeconds(20);

    private record Idle(String server, HttpConnection connection, Alarm alarm) {}

    /** Asked only when needed: setting up TLS would take a short command a quarter of its time. */
    private final Supplier<SSLSocketFactory> tls;
    /** The latest first, so that those which a burst left over run out. */
    private final Deque<Idle> idle = new ConcurrentLinkedDeque<>();

    public HttpTransport() {
        this.tls = () -> (SSLSocketFactory) SSLSocketFactory.getDefault();
    }

    public HttpTransport(SSLContext trust) {
        this.tls = trust::getSocketFactory;
    }

    /** Trusts the authorities in the file if it exists, and otherwise the JVM's default ones. Not for use in a server. */
    public static HttpTransport trusting(Path certificates) {
        return Pem.trust(certificates).map(HttpTransport::new).orElseGet(HttpTransport::new);
    }

    @Override
    public Reply send(Exchange exchange) {
        try {
            return send(exchange, AddressCheckingTransport.server(exchange.uri()));
        } catch (IOException | HttpException | IllegalArgumentException e) {
            throw describe(exchange.uri(), e);
        }
    }

    private Reply send(Exchange exchange, String server) throws IOException, HttpException {
        HttpConnection connection = connectionTo(server);
        Alarm deadline = Alarm.after(exchange.timeout(), connection::close);
        boolean kept = false;
        try {
            Reply reply = connection.send(exchange, tls);
            kept = deadline.stop() && connection.isReusable();
            return reply;
        } catch (IOException e) {
            if (!deadline.stop()) {
                throw new ShardproofException(
                        ErrorCode.TIMED_OUT,
                        "no answer in " + exchange.timeout().toSeconds() + " s",
                        e);
            }
            throw e;
        } finally {
            deadline.stop();
            if (kept) {
                keep(server, connection);
            } else {
                connection.close();
            }
        }
    }

    private HttpConnection connectionTo(String server) throws IOException {
        for (Iterator<Idle> all = idle.iterator(); all.hasNext(); ) {
            Idle waiting = all.next();
            if (waiting.server().equals(server) && waiting.alarm().stop()) {
                all.remove();
                if (!waiting.connection().isStale()) {
                    return waiting.connection();
                }
                waiting.connection().close();
            }
        }
        return new HttpConnection();
    }

    private void keep(String server, HttpConnection connection) {
        idle.addFirst(new Idle(server, connection, Alarm.after(KEPT_FOR, () -> {
            idle.removeIf(waiting -> waiting.connection().equals(connection));
            connection.close();
        })));
    }

    private static ShardproofException describe(URI uri, Exception cause) {
        String server = Urls.withoutUser(uri).getAuthority();
        if (Thread.currentThread().isInterrupted()) {
            return new ShardproofException(ErrorCode.UNAVAILABLE, "interrupted", cause);
        } else if (cause instanceof SocketTimeoutException) {
            return new ShardproofException(ErrorCode.TIMED_OUT, "no connection to " + server, cause);
        } else if (cause instanceof SSLException) {
            return new ShardproofException(
                    ErrorCode.UNAVAILABLE,
                    "no secure connection to " + server + ": "
                            + (String.valueOf(cause.getMessage()).startsWith("PKIX path building")
                                    ? "its certificate is from an unknown authority; put that authority's in tls/trusted.pem"
                                    : cause.getMessage()),
                    cause);
        } else if (cause instanceof ConnectException
                || cause instanceof NoRouteToHostException
                || cause instanceof UnknownHostException) {
            return new ShardproofException(ErrorCode.UNAVAILABLE, "cannot connect to " + server, cause);
        }
        return new ShardproofException(ErrorCode.UNAVAILABLE, "the connection to " + server + " broke", cause);
    }

    /** Acts after a time, on the JDK's one timer thread, unless it is stopped first. */
    private record Alarm(CompletableFuture<Boolean> rang) {
        @SuppressWarnings("FutureReturnValueIgnored")
        static Alarm after(Duration time, Runnable action) {
            CompletableFuture<Boolean> rang = new CompletableFuture<>();
            rang.thenAccept(due -> {
                if (due) {
                    action.run();
                }
            });
            return new Alarm(rang.completeOnTimeout(true, time.toMillis(), TimeUnit.MILLISECONDS));
        }

        /** True for the one caller who stopped it in time. */
        boolean stop() {
            return rang.complete(false);
        }
    }
}
