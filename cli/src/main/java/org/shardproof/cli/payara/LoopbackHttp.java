package org.shardproof.cli.payara;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/** One HTTP request to the local server, past any proxy that the JVM is set to use. */
final class LoopbackHttp {
    private static final int CONNECT_MILLIS = 2000;
    private static final int MAX_BODY_BYTES = 1 << 20;

    record Reply(int status, byte[] body) {}

    private LoopbackHttp() {}

    static Reply send(String method, URI url, Map<String, String> headers, Duration timeout) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
        try {
            connection.setRequestMethod(method);
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout(CONNECT_MILLIS);
            connection.setReadTimeout(Math.toIntExact(timeout.toMillis()));
            connection.setRequestProperty("Accept", "*/*");
            headers.forEach(connection::setRequestProperty);
            int status = connection.getResponseCode();
            try (InputStream body = status < HttpURLConnection.HTTP_BAD_REQUEST
                    ? connection.getInputStream()
                    : connection.getErrorStream()) {
                return new Reply(status, body == null ? new byte[0] : body.readNBytes(MAX_BODY_BYTES));
            }
        } finally {
            connection.disconnect();
        }
    }
}
