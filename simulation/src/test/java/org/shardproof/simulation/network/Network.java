package org.shardproof.simulation.network;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.simulation.Count;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.Scheduler;

/** Carries exchanges between machines. It delays them, loses either half, and delivers requests again, late. */
public final class Network implements Transport {
    private static final double DELAYED = 0.1;

    /** Of the losses, those that only a timeout reveals. The others reset the connection. */
    private static final double SILENT = 0.15;

    private record Listener(Life life, Transport server) {}

    private final World world;
    private final Scheduler scheduler;
    private final Map<String, Listener> listeners = new HashMap<>();
    private final Set<Set<String>> cuts = new HashSet<>();
    private final Map<String, Consumer<Exchange>> watchers = new HashMap<>();
    private double losing;
    private double repeating;

    public Network(World world) {
        this.world = world;
        this.scheduler = world.scheduler();
    }

    /** The running process answers for its machine's name, until it dies. */
    public void listen(Transport server) {
        listeners.put(scheduler.life().name(), new Listener(scheduler.life(), server));
    }

    /** Each is a share of the exchanges. */
    public void degrade(double lost, double repeated) {
        losing = lost;
        repeating = repeated;
    }

    /** The watcher sees each exchange that the machine is about to send, and may hold it up. */
    public void watch(String sender, Consumer<Exchange> watcher) {
        watchers.put(sender, watcher);
    }

    public void cut(String one, String other) {
        cuts.add(Set.of(one, other));
    }

    public void mend(String one, String other) {
        cuts.remove(Set.of(one, other));
    }

    @Override
    public Reply send(Exchange given) {
        scheduler.requireAlive();
        watchers.getOrDefault(scheduler.life().name(), any -> {}).accept(given);
        long deadline = scheduler.now() + given.timeout().toMillis();
        Exchange exchange = new Exchange(
                given.method(),
                given.uri(),
                given.headers(),
                List.of(SimulatedRequest.body(given)),
                given.timeout(),
                given.replyLimit());
        travel(exchange, deadline, Count.REQUESTS_LOST);
        if (world.chance(repeating)) {
            world.trace().count(Count.REQUESTS_REPEATED, 1);
            scheduler.start(world.chance(0.5) ? 0 : world.secondsBetween(0, 60), () -> deliver(exchange));
        }
        Optional<Reply> reply = deliver(exchange);
        travel(exchange, deadline, Count.REPLIES_LOST);
        ShardproofException.require(reply.isPresent(), ErrorCode.UNAVAILABLE, "the connection broke");
        ShardproofException.require(
                reply.get().body().length <= exchange.replyLimit(), ErrorCode.LIMIT_EXCEEDED, "the reply is too long");
        return reply.get();
    }

    private void travel(Exchange exchange, long deadline, Count loss) {
        scheduler.requireAlive();
        if (scheduler.hasJitter() && world.chance(DELAYED)) {
            scheduler.sleep(world.random().nextInt(world.chance(0.05) ? 2000 : 50));
        }
        String from = scheduler.life().name();
        String to = exchange.uri().getHost();
        if ((!from.equals(to) && cuts.contains(Set.of(from, to))) || world.chance(losing)) {
            world.trace().count(loss, 1);
            world.trace().detail(loss + " " + exchange.uri());
            ShardproofException.require(world.chance(SILENT), ErrorCode.UNAVAILABLE, "the connection was reset");
            scheduler.sleep(Math.max(0, deadline - scheduler.now()));
        }
        ShardproofException.require(scheduler.now() < deadline, ErrorCode.TIMED_OUT, "no answer in time");
    }

    /** Empty if nobody listens, or the process dies before it has answered. */
    private Optional<Reply> deliver(Exchange exchange) {
        Listener listener = listeners.get(exchange.uri().getHost());
        if (listener == null || !listener.life().isAlive()) {
            return Optional.empty();
        }
        Reply reply;
        try {
            reply = scheduler.as(listener.life(), () -> listener.server().send(exchange));
        } catch (Life.Ended e) {
            return Optional.empty();
        }
        if (!listener.life().isAlive()) {
            return Optional.empty();
        }
        CRC32C content = new CRC32C();
        content.update(exchange.body().get(0));
        content.update(reply.body());
        world.trace().count(Count.MESSAGES, 1);
        world.trace()
                .detail(exchange.method() + " " + exchange.uri() + " " + reply.status() + " " + content.getValue()
                        + (reply.status() == 200 ? "" : " " + new String(reply.body(), UTF_8)));
        return Optional.of(reply);
    }
}
