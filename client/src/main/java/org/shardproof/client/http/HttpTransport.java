package org.shardproof.client.http;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.classic.HttpClient;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.DefaultHttpClientConnectionOperator;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManager;
import org.apache.hc.client5.http.ssl.DefaultClientTlsStrategy;
import org.apache.hc.client5.http.ssl.HostnameVerificationPolicy;
import org.apache.hc.client5.http.ssl.TlsSocketStrategy;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.URIScheme;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.pool.PoolConcurrencyPolicy;
import org.apache.hc.core5.pool.PoolReusePolicy;
import org.apache.hc.core5.ssl.SSLContexts;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;

/**
 * HTTP through Apache HttpClient, on the caller's own thread: the JDK's client hands each exchange between three, and
 * copies its data on the way. This is HttpClient's minimal client, which has no redirects, retries, cookies, proxies,
 * logins or compression. Each exchange is bounded in size and in time.
 *
 * <p>The connection operator and {@link ChannelConnection} use constructors that HttpClient marks as internal, because no
 * other lets an interrupt end a request. {@code HttpTransportTest} shows whether a new version still fits.
 */
public final class HttpTransport implements Transport {
    /** For each address of a name. */
    private static final Timeout CONNECT_TIMEOUT = Timeout.ofSeconds(10);

    /** Less than the 30 seconds after which Payara closes an idle connection. */
    private static final Timeout IDLE_TIMEOUT = Timeout.ofSeconds(20);

    /** The exchange that this thread is sending. HttpClient tells its resolver nothing but a name. */
    private static final ThreadLocal<Exchange> CURRENT = new ThreadLocal<>();

    private final PoolingHttpClientConnectionManager pool;
    private final HttpClient client;
    private final AtomicBoolean evictionScheduled = new AtomicBoolean();

    public HttpTransport() {
        this(SSLContexts::createSystemDefault);
    }

    public HttpTransport(SSLContext trust) {
        this(() -> trust);
    }

    /** {@code trust} is asked only when needed: setting up TLS would take a short command a quarter of its time. */
    private HttpTransport(Supplier<SSLContext> trust) {
        TlsSocketStrategy tls = (socket, host, port, attachment, context) -> new DefaultClientTlsStrategy(
                        trust.get(), HostnameVerificationPolicy.BUILTIN, null)
                .upgrade(socket, host, port, attachment, context);
        this.pool = new PoolingHttpClientConnectionManager(
                new DefaultHttpClientConnectionOperator(
                        proxy -> ChannelConnection.newSocket(),
                        null,
                        new ExchangeResolver(),
                        scheme -> URIScheme.HTTP.same(scheme) ? null : tls),
                PoolConcurrencyPolicy.STRICT,
                PoolReusePolicy.LIFO,
                null,
                socket -> new ChannelConnection());
        // The callers' threads are the limit. With one here, a node that hangs would hold up requests to others.
        pool.setMaxTotal(Integer.MAX_VALUE);
        pool.setDefaultMaxPerRoute(Integer.MAX_VALUE);
        pool.setDefaultSocketConfig(SocketConfig.custom()
                .setTcpNoDelay(true)
                .setSoTimeout(Timeout.DISABLED)
                .build());
        pool.setDefaultConnectionConfig(ConnectionConfig.custom()
                .setConnectTimeout(CONNECT_TIMEOUT)
                .setIdleTimeout(IDLE_TIMEOUT)
                .setValidateAfterInactivity(TimeValue.ZERO_MILLISECONDS)
                .build());
        this.client = HttpClients.createMinimal(pool);
    }

    @Override
    public Reply send(Exchange exchange) {
        HttpUriRequestBase request = requestOf(exchange);
        Future<?> deadline = cancelAfter(exchange.timeout(), request);
        CURRENT.set(exchange);
        try {
            HttpHost server = new HttpHost(request.getScheme(), request.getAuthority());
            return HttpBodies.read(client.executeOpen(server, request, null), exchange);
        } catch (IOException | IllegalArgumentException | IllegalStateException e) {
            // HttpClient throws the last if the request is cancelled between two of its steps.
            throw request.isCancelled()
                    ? new ShardproofException(
                            ErrorCode.TIMED_OUT,
                            "no answer in " + exchange.timeout().toSeconds() + " s",
                            e)
                    : describe(exchange.uri(), e);
        } finally {
            CURRENT.remove();
            deadline.cancel(false);
            // This closes the connection unless the reply was read to its end. Closing the response would read the rest
            // first.
            request.cancel();
            scheduleEviction();
        }
    }

    private static HttpUriRequestBase requestOf(Exchange exchange) {
        HttpUriRequestBase request;
        try {
            request = new HttpUriRequestBase(exchange.method(), exchange.uri());
        } catch (IllegalArgumentException badAddress) {
            throw describe(exchange.uri(), badAddress);
        }
        request.addHeader(HttpHeaders.USER_AGENT, "shardproof");
        exchange.headers().forEach(request::addHeader);
        request.setEntity(HttpBodies.entityOf(exchange));
        return request;
    }

    /** HttpClient's own timeouts are for one read, and a node could send a byte just within each. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private static Future<?> cancelAfter(Duration timeout, HttpUriRequestBase request) {
        CompletableFuture<HttpUriRequestBase> due = new CompletableFuture<>();
        due.thenAccept(HttpUriRequestBase::cancel);
        return due.completeOnTimeout(request, timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** On the JDK's timer thread, and only while connections are idle. HttpClient's evictor is a thread that must be stopped. */
    private void scheduleEviction() {
        if (evictionScheduled.compareAndSet(false, true)) {
            CompletableFuture.delayedExecutor(IDLE_TIMEOUT.toMilliseconds(), TimeUnit.MILLISECONDS, Runnable::run)
                    .execute(this::evictIdle);
        }
    }

    private void evictIdle() {
        evictionScheduled.set(false);
        pool.closeIdle(IDLE_TIMEOUT);
        if (pool.getTotalStats().getAvailable() > 0) {
            scheduleEviction();
        }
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
                                    ? "its certificate is from an unknown authority; use a token from the network's operator, or put that authority's in tls/trusted.pem"
                                    : cause.getMessage()),
                    cause);
        } else if (cause instanceof ConnectException
                || cause instanceof NoRouteToHostException
                || cause instanceof UnknownHostException) {
            return new ShardproofException(ErrorCode.UNAVAILABLE, "cannot connect to " + server, cause);
        }
        return new ShardproofException(ErrorCode.UNAVAILABLE, "the connection to " + server + " broke", cause);
    }

    /** Gives the addresses that the {@link AddressPolicy} has checked, since a second look-up could find others. */
    private static final class ExchangeResolver extends SystemDefaultDnsResolver {
        @Override
        public InetAddress[] resolve(String host) throws UnknownHostException {
            Exchange exchange = CURRENT.get();
            List<InetAddress> addresses = exchange.addresses().isEmpty()
                    ? NameLookUp.within(exchange.timeout(), host, NameLookUp.SYSTEM)
                    : exchange.addresses();
            return addresses.toArray(InetAddress[]::new);
        }
    }
}
