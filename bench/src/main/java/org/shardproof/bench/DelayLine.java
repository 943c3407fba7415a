package org.shardproof.bench;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.shardproof.core.Background;

/**
 * A TCP relay that holds every byte for half a round trip, and a new connection for a whole one. It goes on reading meanwhile, so
 * it adds time and does not limit the rate. It loses nothing, and has no slow start.
 */
final class DelayLine implements Closeable {
    private static final int BUFFER_BYTES = 256 << 10;

    /** For each connection and direction: more than a client sends before it waits for an answer. */
    private static final int BUFFERS_ON_THE_WAY = 1024;

    /** Without bytes, it is the end of the stream. */
    private record Packet(ByteBuffer bytes, long dueNanos) {}

    private interface Task {
        void run() throws IOException, InterruptedException;
    }

    private final ServerSocketChannel listener;
    private final InetSocketAddress server;
    private final long roundTripNanos;
    private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

    DelayLine(InetSocketAddress own, InetSocketAddress server, Duration roundTrip) throws IOException {
        this.listener = ServerSocketChannel.open().bind(own);
        this.server = server;
        this.roundTripNanos = roundTrip.toNanos();
        start(this::accept, listener);
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void accept() throws IOException {
        while (true) {
            SocketChannel near = listener.accept().setOption(StandardSocketOptions.TCP_NODELAY, true);
            SocketChannel far = SocketChannel.open(server).setOption(StandardSocketOptions.TCP_NODELAY, true);
            long connected = System.nanoTime() + roundTripNanos;
            relay(near, far, connected);
            relay(far, near, connected);
        }
    }

    private void relay(SocketChannel from, SocketChannel to, long connected) {
        BlockingQueue<Packet> line = new ArrayBlockingQueue<>(BUFFERS_ON_THE_WAY);
        start(() -> receive(from, line, connected), () -> line.offer(packet(ByteBuffer.allocate(0), connected)));
        start(() -> deliver(line, to), to);
    }

    private void receive(SocketChannel from, BlockingQueue<Packet> line, long connected)
            throws IOException, InterruptedException {
        for (ByteBuffer bytes = buffer(); from.read(bytes) > 0; bytes = buffer()) {
            line.put(packet(bytes.flip(), connected));
        }
    }

    private void deliver(BlockingQueue<Packet> line, SocketChannel to) throws IOException, InterruptedException {
        while (true) {
            Packet packet = line.take();
            TimeUnit.NANOSECONDS.sleep(packet.dueNanos() - System.nanoTime());
            if (!packet.bytes().hasRemaining()) {
                return;
            }
            to.write(packet.bytes());
            spare.add(packet.bytes().clear());
        }
    }

    private Packet packet(ByteBuffer bytes, long connected) {
        long now = System.nanoTime();
        return new Packet(bytes, now + Math.max(0, connected - now) + roundTripNanos / 2);
    }

    private ByteBuffer buffer() {
        return Objects.requireNonNullElseGet(spare.poll(), () -> ByteBuffer.allocateDirect(BUFFER_BYTES));
    }

    /** {@code end} follows the task, however that ends. */
    private static void start(Task task, Closeable end) {
        Background.start("delay-line", () -> {
            try (end) {
                task.run();
            } catch (IOException closed) {
                // The other side learns of it through the end.
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
    }
}
