package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.cipher.Keyring;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.LocalTree;
import org.shardproof.client.files.TreeDownload;
import org.shardproof.client.files.TreeUpload;
import org.shardproof.client.http.Transport;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ObjectReader;
import org.shardproof.client.objects.read.ShardReader;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.testing.TestFiles;

/** What the SDK's system tests start from: the running network, and an allocation that no other class uses. */
abstract class SdkFixture {
    static final int SEGMENT = 4 * Limits.BLOCK_BYTES;

    @TempDir
    Path directory;

    TestNetwork net;

    @BeforeEach
    void connect() {
        TestNetwork.ensureUp();
        net = new TestNetwork(owner(), options());
        net.awaitSealed();
    }

    @AfterEach
    void disconnect() {
        net.close();
    }

    /** Plain, since most of these tests count and compare the bytes of shards. */
    AllocationOption[] options() {
        return new AllocationOption[] {AllocationOption.PLAIN};
    }

    Wallet owner() {
        return Wallet.generate(new Random(getClass().getSimpleName().hashCode()));
    }

    Path stored(String name, long size) throws IOException {
        Path file = TestFiles.random(directory.resolve("in").resolve(name), size);
        net.storage.put(file, name, Progress.NONE);
        return file;
    }

    Path fetched(String remote) {
        Path copy = directory.resolve(UUID.randomUUID().toString());
        net.storage.get(remote, copy, Progress.NONE);
        return copy;
    }

    /** Cuts all that follows so many calls of the route. */
    static Predicate<Transport.Exchange> after(int allowed, String route) {
        AtomicInteger seen = new AtomicInteger();
        return call -> (calls(call, route) ? seen.incrementAndGet() : seen.get()) > allowed;
    }

    void getUntil(Predicate<Transport.Exchange> cut, String remote, Path target) {
        Allocation allocation = net.allocation();
        ShardReader shards = ShardReader.of(allocation, net.clients(net.owner, TestNetwork.cutWhen(cut)), "");
        try (DownloadPlan plan = DownloadPlan.of(new VerifiedTree(net.ledger, allocation), remote)) {
            assertThatThrownBy(() -> new TreeDownload(
                                    new ObjectReader(Layout.DEFAULT, shards),
                                    Keyring.ofOwner(net.owner, allocation.id()),
                                    net.clients.parallel(),
                                    bytes -> {})
                            .run(plan, target))
                    .hasMessageContaining("cut off");
        }
    }

    List<String> names(String remote) {
        return net.storage.listAll(remote).stream().map(Storage.Entry::name).toList();
    }

    /** A put whose requests fail to arrive whenever {@code cut} says so. */
    TreeUpload.Result putThrough(Predicate<Transport.Exchange> cut, Path local, String remote) {
        return new TreeUpload(net.storage.id(), net.clients(net.owner, TestNetwork.cutWhen(cut)), sent -> {})
                .run(LocalTree.scan(local, remote, Layout.DEFAULT), Set.of());
    }

    static boolean calls(Transport.Exchange exchange, String route) {
        return exchange.uri().getPath().contains("/v1/" + route);
    }

    static boolean goesTo(Transport.Exchange exchange, Allocation.Slot slot) {
        return exchange.uri().toString().startsWith(slot.url() + "/");
    }
}
