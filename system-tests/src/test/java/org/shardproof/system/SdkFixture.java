package org.shardproof.system;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.testing.TestFiles;

/** What the SDK's system tests start from: the running network, and an allocation of each test's own. */
abstract class SdkFixture {

    @TempDir
    Path directory;

    @AutoClose
    SharedNetwork net;

    @BeforeEach
    void connect() {
        net = new SharedNetwork(options());
    }

    /** None, so the allocation is encrypted, as the product's default is. */
    AllocationOption[] options() {
        return new AllocationOption[0];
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
    void putThrough(Predicate<Transport.Exchange> cut, Path local, String remote) {
        SharedNetwork.open(net.storage.id(), net.clients(net.owner, SharedNetwork.cutWhen(cut)))
                .put(local, remote, Progress.NONE);
    }

    static boolean calls(Transport.Exchange exchange, String route) {
        return exchange.uri().getPath().contains("/v1/" + route);
    }

    static boolean goesTo(Transport.Exchange exchange, Allocation.Slot slot) {
        return exchange.uri().toString().startsWith(slot.url() + "/");
    }
}
