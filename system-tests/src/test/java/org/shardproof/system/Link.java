package org.shardproof.system;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A cable to one loopback port. While it is cut, bytes vanish without a word, as they do in a partition. */
final class Link implements AutoCloseable {
    private final ServerSocket entrance = new ServerSocket(0, 200, InetAddress.getLoopbackAddress());
    private final int target;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile boolean cut;

    Link(int target) throws IOException {
        this.target = target;
        inBackground(() -> {
            while (!entrance.isClosed()) {
                Socket caller = entrance.accept();
                inBackground(() -> connect(caller));
            }
        });
    }

    String url() {
        return "https://127.0.0.1:" + entrance.getLocalPort();
    }

    void cut() {
        cut = true;
    }

    /** The connections that have lost bytes are of no more use. */
    void mend() throws IOException {
        cut = false;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        mend();
    }

    private void connect(Socket caller) throws IOException {
        sockets.add(caller);
        try (caller;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), target)) {
            inBackground(() -> carry(server, caller));
            carry(caller, server);
        } finally {
            sockets.remove(caller);
        }
    }

    private void carry(Socket from, Socket to) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            InputStream in = from.getInputStream();
            OutputStream out = to.getOutputStream();
            byte[] buffer = new byte[1 << 16];
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                if (!cut) {
                    out.write(buffer, 0, count);
                }
            }
        }
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // That is how every connection ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    private interface Work {
        void run() throws IOException;
    }
}
