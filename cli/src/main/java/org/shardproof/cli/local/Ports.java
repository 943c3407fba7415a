package org.shardproof.cli.local;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.payara.Polling;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Finds a busy port before Payara does, which would take seconds and bury the reason in its log. */
public final class Ports {
    /** A server that was killed a moment ago holds its ports until the kernel has cleared it away. */
    private static final Duration GRACE = Duration.ofSeconds(1);

    private Ports() {}

    public static void requireFree(NetworkSettings settings, boolean canMove) {
        String advice = canMove
                ? "choose another with --port"
                : "free it, because this server is tied to --port " + settings.port()
                        + ", or use 'shardproof relocate'";
        requireFree(List.of(settings.port(), settings.adminPort()), advice);
    }

    /** The first of the ports {@code from}, {@code from + 10} and so on that a new server could take. */
    public static int firstFree(int from) {
        return IntStream.iterate(from, port -> port < 65_520, port -> port + 10)
                .filter(port -> obstacle(port).isEmpty() && obstacle(port + 1).isEmpty())
                .findFirst()
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.UNAVAILABLE, "no port from " + from + " on is free"));
    }

    /** The server may still be running on its present ports. */
    static void requireFreeToMove(NetworkSettings present, NetworkSettings next) {
        requireFree(
                Stream.of(next.port(), next.adminPort())
                        .filter(port -> port != present.port() && port != present.adminPort())
                        .toList(),
                "choose another");
    }

    private static void requireFree(List<Integer> ports, String advice) {
        for (int port : ports) {
            Polling.until(GRACE, () -> obstacle(port).isEmpty());
            Optional<String> obstacle = obstacle(port);
            if (obstacle.isPresent()) {
                throw new ShardproofException(
                        ErrorCode.UNAVAILABLE, "port " + port + " " + obstacle.get() + "; " + advice);
            }
        }
    }

    private static Optional<String> obstacle(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port));
            return Optional.empty();
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage());
            return Optional.of(reason.contains("in use") ? "is in use" : "cannot be opened (" + reason + ")");
        }
    }
}
