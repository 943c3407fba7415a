package org.shardproof.system;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.client.write.LocalTree;
import org.shardproof.client.write.Upload;
import org.shardproof.core.Limits;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;

/** What the SDK's system tests start from: the running network, and an allocation that no other class uses. */
abstract class SdkFixture {
    static final int SEGMENT = 4 * Limits.BLOCK_BYTES;

    @TempDir
    Path directory;

    TestNetwork net;

    @BeforeEach
    void connect() {
        TestNetwork.ensureUp();
        net = new TestNetwork(owner());
        net.awaitSealed();
    }

    @AfterEach
    void disconnect() {
        net.close();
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

    List<String> names(String remote) {
        return net.storage.listAll(remote).stream().map(Storage.Entry::name).toList();
    }

    /** A put whose requests fail to arrive whenever {@code cut} says so. */
    Upload.Result putThrough(Predicate<Transport.Exchange> cut, Path local, String remote) {
        return new Upload(net.storage.id(), net.peers(net.owner, TestNetwork.cutWhen(cut)), sent -> {})
                .run(LocalTree.scan(local, remote, Layout.DEFAULT), Set.of());
    }

    static boolean calls(Transport.Exchange exchange, String route) {
        return exchange.uri().getPath().contains("/v1/" + route);
    }

    static boolean goesTo(Transport.Exchange exchange, Allocation.Slot slot) {
        return exchange.uri().toString().startsWith(slot.url() + "/");
    }
}
