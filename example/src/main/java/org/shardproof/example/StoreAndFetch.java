package org.shardproof.example;

import java.net.URI;
import java.nio.file.Path;
import org.shardproof.client.Progress;
import org.shardproof.client.Shardproof;
import org.shardproof.client.Storage;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.Layout;

/** Stores a file, and reads it back. The arguments are the ledger's URL, its key, a wallet file, the file and its copy. */
public final class StoreAndFetch {
    private StoreAndFetch() {}

    public static void main(String[] arguments) {
        Wallet wallet = WalletFile.read(Path.of(arguments[2]));
        try (Shardproof network = Shardproof.connect(URI.create(arguments[0]), new PublicKey(arguments[1]), wallet)) {
            Storage storage = network.allocations().stream()
                    .findFirst()
                    .orElseGet(() -> network.createAllocation(Layout.DEFAULT, 1L << 30));

            storage.put(Path.of(arguments[3]), "/example/file", Progress.NONE);
            storage.get("/example/file", Path.of(arguments[4]), Progress.NONE);

            storage.where("/example/file")
                    .forEach(place -> System.out.println("slot " + place.slot() + " is on " + place.blobber()));
        }
    }
}
