package org.shardproof.bench;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.shardproof.cli.home.Home;
import org.shardproof.client.Shardproof;
import org.shardproof.client.http.HttpTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.HostClient;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.allocation.Allocation;

/** A local network as {@code up} makes it, in a folder that goes with it. */
final class Network implements AutoCloseable {
    static final int PORT = Integer.getInteger("shardproof.port", 19_300);
    static final String URL = "http://127.0.0.1:" + PORT;

    private static final Path FOLDER = Path.of("bench/target/work").toAbsolutePath();

    final Home home = new Home(FOLDER.resolve("home"));
    final Program launcher = Program.of(Path.of("shardproof").toAbsolutePath()).with("SHARDPROOF_HOME", home.root());

    private final Parallel parallel = new Parallel();
    private final HttpTransport transport = new HttpTransport();

    /** It is not started yet. */
    Network() throws IOException {
        // An interrupted run may have left its server.
        command("down");
        DurableFiles.deleteTree(FOLDER);
        home.create();
    }

    Program.Result up() throws IOException {
        return command("up", "--port", PORT);
    }

    Program.Result command(Object... words) throws IOException {
        return launcher.and(words).run();
    }

    void configure(String settings) throws IOException {
        Files.writeString(home.root().resolve("settings.properties"), settings);
    }

    Path file(String name) {
        return FOLDER.resolve(name);
    }

    Path nodes() {
        return home.root().resolve("nodes");
    }

    /** With new bytes at every call. */
    Path randomFile(String name, long size) throws IOException {
        Path file = file(name);
        Files.createDirectories(DurableFiles.parentOf(file));
        SplittableRandom noise = new SplittableRandom();
        byte[] block = new byte[(int) Math.min(size, 1 << 20)];
        try (OutputStream out = Files.newOutputStream(file)) {
            for (long at = 0; at < size; at += block.length) {
                noise.nextBytes(block);
                out.write(block, 0, (int) Math.min(block.length, size - at));
            }
        }
        return file;
    }

    Wallet wallet(String node) {
        return WalletFile.read(home.nodeWallet(node));
    }

    NodeClients owner() {
        return NodeClients.of(
                new NodeEndpoint.Caller(WalletFile.read(home.ownerWallet()), transport, Clock.systemUTC()),
                parallel,
                URL + "/nodes/ledger",
                wallet("ledger").publicKey());
    }

    Shardproof sdk() {
        return Shardproof.connect(
                URI.create(URL + "/nodes/ledger"), wallet("ledger").publicKey(), owner().wallet());
    }

    HostClient host() {
        return new HostClient(URL, owner().caller());
    }

    /** Returns the launcher's command for it. */
    Program newAllocation(Program anyLauncher, Object... options) throws IOException {
        anyLauncher.and("allocation", "create", "--size", "20GiB").and(options).run();
        return anyLauncher.ending("--allocation", allocation().id());
    }

    /** The newest. */
    Allocation allocation() {
        List<Allocation> all = allocations();
        return all.get(all.size() - 1);
    }

    /** The size of all shards. */
    long storedBytes() {
        return allocations().stream()
                .flatMap(allocation -> allocation.blobberDetails().stream())
                .mapToLong(slot -> slot.funding().stats().usedSize())
                .sum();
    }

    private List<Allocation> allocations() {
        NodeClients owner = owner();
        return owner.ledger().allocations(owner.wallet().id());
    }

    ProcessHandle server() throws IOException {
        return ProcessHandle.of(Long.parseLong(Files.readString(home.pidFile()).strip()))
                .orElseThrow();
    }

    double serverCpuSeconds() throws IOException {
        return server().info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
    }

    /** So that nothing of one trial, the kernel's dirty pages included, runs on into the next. */
    void settle() throws IOException {
        await(
                "every slot to be confirmed",
                () -> allocations().stream().allMatch(one -> one.version().isEmpty() || one.isHealthyAndConfirmed()));
        sync();
    }

    /** The time until all that the command wrote is on the disk, whether or not it sees to that itself. */
    double secondsWithSync(Program command) throws IOException {
        settle();
        return command.run().seconds() + sync().seconds();
    }

    /** For a file or a tree. */
    void checkAndDelete(Path original, Path copy) throws IOException {
        Program.of("diff", "--recursive", "--brief", original, copy).run();
        DurableFiles.deleteTree(copy);
    }

    Program.Result sync() throws IOException {
        return Program.of("sync", "--file-system", FOLDER).run();
    }

    static void await(String what, BooleanSupplier done) {
        long deadline = System.nanoTime() + Duration.ofMinutes(15).toNanos();
        while (!done.getAsBoolean()) {
            Timing.check(System.nanoTime() < deadline, "gave up waiting for " + what);
            Parallel.pause(Duration.ofMillis(200));
        }
    }

    /** The server's log is kept. */
    @Override
    public void close() throws IOException {
        parallel.close();
        command("down");
        if (Files.exists(home.serverLog())) {
            Files.copy(home.serverLog(), FOLDER.resolveSibling("server.log"), StandardCopyOption.REPLACE_EXISTING);
        }
        DurableFiles.deleteTree(FOLDER);
    }
}
