package org.shardproof.simulation.cluster;

import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Transport;
import org.shardproof.simulation.ambient.Databases;
import org.shardproof.simulation.ambient.World;
import org.shardproof.simulation.disk.Disk;
import org.shardproof.simulation.time.Life;
import org.shardproof.simulation.time.SkewedClock;

/** A computer with its own disk and clock, which runs one process and can crash. */
public final class Machine {
    /** Goes off at the last of so many acts of one kind. */
    private record Fuse(Pattern acts, int left, Consumer<String> effect) {}

    private final World world;
    private final String name;
    private final Disk disk;
    private final SkewedClock clock;
    private final Runnable program;
    private Life life;
    private @Nullable Fuse fuse;

    public Machine(World world, String name, Disk.Image image, Runnable program) {
        this.world = world;
        this.name = name;
        this.program = program;
        this.disk = new Disk(image, world.scheduler(), world.trace());
        this.clock = new SkewedClock(world.scheduler());
        this.life = new Life(name, clock);
        life.end();
        world.disks().mount(name, disk);
        disk.beforeEachChange(this::act);
    }

    public String name() {
        return name;
    }

    public Disk disk() {
        return disk;
    }

    public SkewedClock clock() {
        return clock;
    }

    public Life life() {
        return life;
    }

    public Path path(String below) {
        return world.disks().getPath("/" + name, below);
    }

    /** The network as this machine's process uses it. Sending and receiving are acts too. */
    public Transport through(Transport network) {
        return exchange -> {
            act("send " + exchange.uri().getPath());
            Transport.Reply reply = network.send(exchange);
            act("hear " + exchange.uri().getPath());
            world.scheduler().requireAlive();
            return reply;
        };
    }

    /** Unless it is running. */
    public void start() {
        if (!life.isAlive()) {
            discard();
            life = new Life(name, clock);
            world.scheduler().start(life, 0, program);
        }
    }

    /** What was written and not synced stays in the system's cache, where a later power cut can still get it. */
    public void kill() {
        life.end();
    }

    public void cutPower() {
        kill();
        disk.losePower(world.random().split());
    }

    /** Ends the process, and frees what it has left in this JVM. */
    public void discard() {
        kill();
        world.scheduler().as(life, () -> {
            Databases.forget(life);
            return life;
        });
    }

    public void arm(Pattern acts, int count, Consumer<String> effect) {
        fuse = new Fuse(acts, count, effect);
    }

    /** Returns whether the fuse had yet to go off. */
    public boolean disarm() {
        boolean armed = fuse != null;
        fuse = null;
        return armed;
    }

    private void act(String what) {
        Fuse burning = fuse;
        if (burning != null
                && life.isAlive()
                && world.scheduler().life() == life
                && burning.acts().matcher(what).find()) {
            fuse = burning.left() == 1 ? null : new Fuse(burning.acts(), burning.left() - 1, burning.effect());
            if (fuse == null) {
                burning.effect().accept(what);
            }
        }
    }
}
