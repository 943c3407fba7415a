package org.shardproof.gateway;

import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Pem;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Where the gateway listens. Keys and file data cross the connection, so beyond loopback it takes TLS. */
public record Listener(InetAddress address, @Nullable SSLContext tls) {
    public static final Listener LOOPBACK = new Listener(InetAddress.getLoopbackAddress(), null);

    public Listener {
        ShardproofException.require(
                tls != null || address.isLoopbackAddress(),
                ErrorCode.INVALID_PARAMETERS,
                "listening on " + address.getHostAddress() + " needs TLS: give a certificate and its key");
    }

    /** Both files are PEM. */
    public static Listener withTls(InetAddress address, Path certificate, Path key) {
        try {
            char[] password = {};
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, password);
            store.setKeyEntry(
                    "gateway",
                    Pem.keyOf(certificate, key),
                    password,
                    Pem.certificates(certificate).toArray(X509Certificate[]::new));
            KeyManagerFactory managers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            managers.init(store, password);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(managers.getKeyManagers(), null, null);
            return new Listener(address, context);
        } catch (GeneralSecurityException | IOException e) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "cannot use " + certificate + ": " + e.getMessage(), e);
        }
    }

    /** For a client on this machine. */
    URI url(int port) {
        InetAddress host = address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address;
        String name = host.getHostAddress();
        return URI.create(
                (tls == null ? "http://" : "https://") + (name.contains(":") ? "[" + name + "]" : name) + ":" + port);
    }
}
