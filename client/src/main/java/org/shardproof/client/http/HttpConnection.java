package org.shardproof.client.http;

import static org.shardproof.core.io.DurableFiles.SLICE_BYTES;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.Supplier;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.impl.DefaultConnectionReuseStrategy;
import org.apache.hc.core5.http.impl.io.DefaultBHttpClientConnection;
import org.apache.hc.core5.http.io.entity.HttpEntities;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.message.MessageSupport;
import org.apache.hc.core5.http.protocol.HttpCoreContext;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** One HTTP/1.1 connection. It is on a channel, so that an interrupt, or closing it from elsewhere, ends any wait. */
final class HttpConnection {
    private static final int CONNECT_MILLIS = 10_000;
    /** Room is made beforehand for a declared length, up to this. */
    private static final int TRUSTED_BYTES = 1 << 20;

    private static final Http1Config LIMITS = Http1Config.custom()
            .setMaxLineLength(8 << 10)
            .setMaxHeaderCount(100)
            .setChunkSizeHint(8 << 10)
            .build();

    private final SocketChannel channel = SocketChannel.open();
    private final DefaultBHttpClientConnection http = new DefaultBHttpClientConnection(LIMITS);
    private boolean reusable;

    HttpConnection() throws IOException {}

    /** Connects first, if this is its first exchange. */
    Transport.Reply send(Transport.Exchange exchange, Supplier<SSLSocketFactory> tls)
            throws IOException, HttpException {
        reusable = false;
        if (!channel.isConnected()) {
            connect(exchange.uri(), exchange.timeout(), tls);
        }
        ClassicHttpRequest request = requestOf(exchange);
        boolean sent = write(request);
        ClassicHttpResponse response;
        do {
            response = http.receiveResponseHeader();
            if (response == null) {
                throw new NoHttpResponseException("the connection ended before the reply");
            }
        } while (response.getCode() < HttpStatus.SC_OK);
        Transport.Reply reply = new Transport.Reply(response.getCode(), new byte[0]);
        if (MessageSupport.canResponseHaveBody(exchange.method(), response)) {
            http.receiveResponseEntity(response);
            reply = read(response, exchange);
        }
        reusable =
                sent && DefaultConnectionReuseStrategy.INSTANCE.keepAlive(request, response, HttpCoreContext.create());
        return reply;
    }

    boolean isReusable() {
        return reusable;
    }

    /** Between exchanges a server has nothing to say, except that it has closed its end. */
    boolean isStale() {
        try {
            channel.configureBlocking(false);
            int read = channel.read(ByteBuffer.allocate(1));
            channel.configureBlocking(true);
            return read != 0;
        } catch (IOException e) {
            return true;
        }
    }

    /** Below TLS, whose farewell would wait for a peer that does not read. */
    void close() {
        try {
            channel.close();
        } catch (IOException e) {
            reusable = false;
        }
    }

    private void connect(URI uri, Duration timeout, Supplier<SSLSocketFactory> tls) throws IOException {
        boolean secure = !"http".equalsIgnoreCase(uri.getScheme());
        int port = uri.getPort() >= 0 ? uri.getPort() : secure ? 443 : 80;
        Socket socket = channel.socket();
        socket.setTcpNoDelay(true);
        InetAddress address =
                NameLookUp.within(timeout, uri.getHost(), NameLookUp.SYSTEM).get(0);
        socket.connect(new InetSocketAddress(address, port), CONNECT_MILLIS);
        if (secure) {
            SSLSocket encrypted = (SSLSocket) tls.get().createSocket(socket, uri.getHost(), port, true);
            SSLParameters parameters = encrypted.getSSLParameters();
            // A bare socket would take a trusted certificate for any name.
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            encrypted.setSSLParameters(parameters);
            encrypted.startHandshake();
            socket = encrypted;
        }
        http.bind(socket);
    }

    private static ClassicHttpRequest requestOf(Transport.Exchange exchange) {
        ClassicHttpRequest request = new BasicClassicHttpRequest(exchange.method(), exchange.uri());
        request.addHeader(HttpHeaders.HOST, exchange.uri().getRawAuthority().replaceFirst(".*@", ""));
        request.addHeader(HttpHeaders.USER_AGENT, "shardproof");
        exchange.headers().forEach(request::addHeader);
        request.addHeader(HttpHeaders.CONTENT_LENGTH, lengthOf(exchange));
        request.setEntity(HttpEntities.create(out -> writeBody(exchange, out), null));
        return request;
    }

    private static long lengthOf(Transport.Exchange exchange) {
        Path file = exchange.bodyFile();
        try {
            return file != null
                    ? Files.size(file)
                    : exchange.body().stream().mapToLong(part -> part.length).sum();
        } catch (IOException e) {
            throw ShardproofException.io("read the request's body", e);
        }
    }

    /** A server may refuse a request and close without reading all of it. Its reason is then still there to be read. */
    private boolean write(ClassicHttpRequest request) throws IOException, HttpException {
        try {
            http.sendRequestHeader(request);
            http.sendRequestEntity(request);
            http.flush();
            return true;
        } catch (IOException e) {
            channel.shutdownOutput();
            return false;
        }
    }

    private static void writeBody(Transport.Exchange exchange, OutputStream out) throws IOException {
        Path file = exchange.bodyFile();
        if (file != null) {
            Files.copy(file, out);
        }
        for (byte[] part : exchange.body()) {
            for (int at = 0; at < part.length; at += SLICE_BYTES) {
                out.write(part, at, Math.min(SLICE_BYTES, part.length - at));
            }
        }
    }

    private static Transport.Reply read(ClassicHttpResponse response, Transport.Exchange exchange) throws IOException {
        HttpEntity entity = response.getEntity();
        byte[] tail = exchange.replyTail();
        long before = entity.getContentLength() - tail.length;
        if (response.getCode() != HttpStatus.SC_OK
                || tail.length == 0
                || before < 0
                || entity.getContentLength() > exchange.replyLimit()) {
            return new Transport.Reply(response.getCode(), read(entity, exchange.replyLimit()));
        }
        DataInputStream in = new DataInputStream(entity.getContent());
        return new Transport.Reply(response.getCode(), fill(new byte[(int) before], in), fill(tail, in));
    }

    private static byte[] fill(byte[] bytes, DataInputStream in) throws IOException {
        for (int at = 0; at < bytes.length; at += SLICE_BYTES) {
            in.readFully(bytes, at, Math.min(SLICE_BYTES, bytes.length - at));
        }
        return bytes;
    }

    /** The stream is not closed, which would read an endless reply to its end. */
    private static byte[] read(HttpEntity entity, int limit) throws IOException {
        InputStream in = entity.getContent();
        byte[] bytes = new byte[(int) Math.max(0, Math.min(entity.getContentLength(), Math.min(limit, TRUSTED_BYTES)))];
        int received = 0;
        while (true) {
            if (received == bytes.length) {
                int next = in.read();
                if (next < 0) {
                    return bytes;
                } else if (received == limit) {
                    throw new ShardproofException(
                            ErrorCode.LIMIT_EXCEEDED, "the reply is longer than " + limit + " bytes");
                }
                bytes = Arrays.copyOf(bytes, (int) Math.min(limit, 2L * received + 1024));
                bytes[received++] = (byte) next;
            } else {
                int count = in.read(bytes, received, Math.min(SLICE_BYTES, bytes.length - received));
                if (count < 0) {
                    return Arrays.copyOf(bytes, received);
                }
                received += count;
            }
        }
    }
}
