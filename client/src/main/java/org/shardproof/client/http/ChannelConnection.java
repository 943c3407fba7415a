package org.shardproof.client.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import org.apache.hc.client5.http.impl.io.DefaultManagedHttpClientConnection;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;

/**
 * HttpClient's connection, on a socket that has a channel. An interrupt then ends any wait, which it does not on a plain
 * socket. Each override says what would go wrong without it.
 */
final class ChannelConnection extends DefaultManagedHttpClientConnection {
    private static final Http1Config LIMITS = Http1Config.custom()
            .setMaxLineLength(8 << 10)
            .setMaxHeaderCount(100)
            .setChunkSizeHint(8 << 10)
            .build();

    private volatile @Nullable SocketChannel channel;
    private volatile boolean closed;
    private boolean sendFailed;

    ChannelConnection() {
        super("shardproof", null, null, LIMITS, null, null, null, null);
    }

    static Socket newSocket() throws IOException {
        return SocketChannel.open().socket();
    }

    /** HttpClient would go on to a name's next address after the request was cancelled, past its deadline. */
    @Override
    public void bind(Socket socket) throws IOException {
        channel = socket.getChannel();
        if (closed) {
            throw new ClosedChannelException();
        }
        super.bind(socket);
    }

    /** A server may refuse a request and close without reading all of it. Its reason is then still there to be read. */
    @Override
    public void sendRequestEntity(ClassicHttpRequest request) throws HttpException, IOException {
        try {
            super.sendRequestEntity(request);
        } catch (IOException e) {
            sendFailed = true;
            requireNonNull(channel).shutdownOutput();
        }
    }

    @Override
    public void flush() throws IOException {
        if (!sendFailed) {
            super.flush();
        }
    }

    @Override
    public boolean isConsistent() {
        return !sendFailed && super.isConsistent();
    }

    /**
     * Between exchanges a server has nothing to say, except that it has closed its end. HttpClient's own check waits a
     * millisecond for that, before every request.
     */
    @Override
    public boolean isStale() throws IOException {
        SocketChannel open = requireNonNull(channel);
        open.configureBlocking(false);
        int read = open.read(ByteBuffer.allocate(1));
        open.configureBlocking(true);
        return read != 0;
    }

    @Override
    public void close() {
        close(CloseMode.IMMEDIATE);
    }

    /** It closes below TLS in any mode, because TLS would wait for a server that does not read its closing message. */
    @Override
    public void close(CloseMode mode) {
        closed = true;
        Closer.closeQuietly(channel);
        super.close(CloseMode.IMMEDIATE);
    }
}
