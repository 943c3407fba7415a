package org.shardproof.client.tls;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.shardproof.client.http.CertificateAuthorities;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Finds out which certificates a server shows. The handshake is broken off there, so nothing is trusted and no request is sent. */
public final class Handshake implements X509TrustManager {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);

    private volatile List<X509Certificate> shown = List.of();

    private Handshake() {}

    /** {@code guard} wraps the transport, for an address that the user has not chosen. */
    public static List<X509Certificate> chainAt(URI server, UnaryOperator<Transport> guard) {
        ShardproofException.require(
                "https".equals(server.getScheme()),
                ErrorCode.INVALID_PARAMETERS,
                "a certificate needs an https address");
        Handshake handshake = new Handshake();
        try {
            guard.apply(new HttpTransport(CertificateAuthorities.contextOf(handshake)))
                    .send(new Request("GET", "").timeout(TIMEOUT).to(server.toString(), Map.of()));
        } catch (ShardproofException e) {
            if (handshake.shown.isEmpty()) {
                throw e;
            }
        }
        return handshake.shown;
    }

    /** Shows the key at that address until the result is closed, for a machine whose server cannot start without a certificate. */
    public static Closeable show(KeyPair keys, InetSocketAddress address) throws IOException {
        Instant now = Instant.now();
        X509Certificate certificate = Certificates.sign(keys, keys.getPublic(), "invalid", now, now);
        ServerSocket listener;
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(Certificates.keyManagers(keys.getPrivate(), List.of(certificate)), new TrustManager[0], null);
            listener = context.getServerSocketFactory().createServerSocket(address.getPort(), 0, address.getAddress());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has TLS", e);
        }
        Thread answering = new Thread(() -> answer(listener), "handshake");
        answering.setDaemon(true);
        answering.start();
        return listener;
    }

    private static void answer(ServerSocket listener) {
        while (!listener.isClosed()) {
            try (SSLSocket caller = (SSLSocket) listener.accept()) {
                caller.setSoTimeout((int) TIMEOUT.toMillis() / 3);
                caller.startHandshake();
            } catch (IOException e) {
                Logger.getLogger(Handshake.class.getName()).log(Level.FINE, "the caller has seen the key", e);
            }
        }
    }

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
        shown = List.of(chain);
        throw new CertificateException("the certificate was only looked at");
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
        throw new CertificateException("clients have no certificates");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
        return new X509Certificate[0];
    }
}
