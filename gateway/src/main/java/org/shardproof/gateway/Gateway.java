package org.shardproof.gateway;

import static java.util.Objects.requireNonNullElse;

import java.lang.System.Logger.Level;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The HTTP servers. Each service has a port and threads of its own, so it has its own origin and starves no other. */
public final class Gateway implements AutoCloseable {
    /** Of one service. Further requests wait. */
    static final int THREADS = 256;

    private static final int CONNECTIONS = 1024;
    /** With the request line. */
    private static final int HEADER_BYTES = 32 << 10;

    private static final int INPUT_BUFFER_BYTES = 64 << 10;
    private static final Duration IDLE = Duration.ofSeconds(60);
    /** How long requests in progress may take once the gateway is stopping. */
    private static final Duration GRACE = Duration.ofSeconds(10);

    private final Listener listener;
    private final Metrics metrics = new Metrics();
    private final UploadLimit uploads = new UploadLimit();
    private final List<Server> servers = new ArrayList<>();

    public Gateway(Listener listener) {
        this.listener = listener;
        metrics.watch("uploads", uploads::inProgress);
        metrics.watch("uploads_limit", uploads::most);
    }

    public Metrics metrics() {
        return metrics;
    }

    /** All services share it. */
    public UploadLimit uploads() {
        return uploads;
    }

    /**
     * Starts a service, and returns its address. Port 0 is any free one. Jetty refuses no path for being ambiguous, since any text
     * is a legal name: the handler must decode the raw path itself.
     */
    public synchronized URI serve(String service, int port, Handler handler) {
        QueuedThreadPool threads = new QueuedThreadPool(THREADS, 4);
        threads.setName(service);
        Server server = new Server(threads);
        ServerConnector connector = connector(server);
        connector.setHost(listener.address().getHostAddress());
        connector.setPort(port);
        connector.setIdleTimeout(IDLE.toMillis());
        connector.setAcceptQueueSize(CONNECTIONS);
        server.addConnector(connector);
        server.addBean(new NetworkConnectionLimit(CONNECTIONS, server));
        server.setHandler(new GracefulHandler(handler));
        server.setErrorHandler(Gateway::refuse);
        server.setRequestLog((request, response) -> count(service, request, response));
        servers.add(server);
        try {
            server.start();
        } catch (Exception e) {
            throw new ShardproofException(
                    ErrorCode.IO_ERROR,
                    "cannot listen on " + listener.url(port) + ": "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
        return listener.url(connector.getLocalPort());
    }

    /** Lets the requests in progress finish, for a while. */
    @Override
    public synchronized void close() {
        CompletableFuture.allOf(servers.stream()
                        .map(server -> ((GracefulHandler) server.getHandler()).shutdown())
                        .toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, GRACE.toSeconds(), TimeUnit.SECONDS)
                .join();
        for (Server server : servers) {
            try {
                server.stop();
            } catch (Exception e) {
                System.getLogger(Gateway.class.getName()).log(Level.WARNING, "a server did not stop cleanly", e);
            }
        }
        servers.clear();
    }

    private ServerConnector connector(Server server) {
        HttpConfiguration http = new HttpConfiguration();
        http.setSendServerVersion(false);
        http.setRequestHeaderSize(HEADER_BYTES);
        http.setMaxResponseHeaderSize(2 * HEADER_BYTES);
        http.setInputBufferSize(INPUT_BUFFER_BYTES);
        http.setUriCompliance(UriCompliance.UNSAFE);
        // Otherwise a well-known value comes back in Jetty's own case, and its signature fails.
        http.setHeaderCacheCaseSensitive(true);
        SSLContext context = listener.tls();
        if (context == null) {
            return new ServerConnector(server, new TolerantConnections(http));
        }
        // The client checks the name. Jetty's own check would refuse one that connects by address.
        http.addCustomizer(new SecureRequestCustomizer(false));
        SslContextFactory.Server tls = new SslContextFactory.Server();
        tls.setSslContext(context);
        return new ServerConnector(server, tls, new TolerantConnections(http));
    }

    /** What Jetty itself refuses gets its status, and no page that would quote the request. */
    private static boolean refuse(Request request, Response response, Callback callback) {
        callback.succeeded();
        return true;
    }

    private void count(String service, Request request, Response response) {
        String label = "service=\"" + service + "\"";
        metrics.add("requests_total", label + ",status=\"" + response.getStatus() + "\"", 1);
        metrics.add("received_bytes_total", label, Math.max(0, Request.getContentBytesRead(request)));
        metrics.add("sent_bytes_total", label, Math.max(0, Response.getContentBytesWritten(response)));
    }
}
