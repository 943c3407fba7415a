package org.shardproof.bench;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.ObjectNames;
import org.shardproof.core.Limits;
import org.shardproof.core.auth.Headers;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.ObjectRecord;

/** The data shards of all packs, fetched bare over one connection into a synced file: nothing is proved, hashed or decrypted. */
final class PlainDownload {
    private static final int BLOCKS = 128;

    private PlainDownload() {}

    static double seconds(Network network) throws IOException {
        network.settle();
        NodeClients owner = network.owner();
        Allocation allocation = network.allocation();
        VerifiedTree tree = new VerifiedTree(owner.ledger(), allocation);
        List<ObjectRecord> packs = new ArrayList<>();
        tree.walk(tree.require(ObjectNames.PACKS), packs::add);
        packs.removeIf(ObjectRecord::isDirectory);
        Path target = network.file("plain");
        byte[] buffer = new byte[1 << 20];
        double seconds = Timing.wall(() -> {
            try (FileOutputStream out = new FileOutputStream(target.toFile())) {
                for (ObjectRecord pack : packs) {
                    for (Allocation.Slot slot : allocation.blobberDetails().subList(0, allocation.dataShards())) {
                        for (long first = 0; first < Limits.blocks(pack.size()); first += BLOCKS) {
                            Request request = new Request("GET", "/v1/file/download/" + allocation.id())
                                    .header(Headers.PATH_HASH, pack.path().lookupHash(allocation.id()))
                                    .header(Headers.BLOCK_NUM, first)
                                    .header(Headers.NUM_BLOCKS, BLOCKS);
                            Map<String, String> signature = request.signatureHeaders(
                                    owner.wallet(),
                                    slot.blobberId(),
                                    owner.clock().millis());
                            copy(request.to(slot.url(), signature), buffer, out);
                        }
                    }
                }
                out.getFD().sync();
            }
        });
        Timing.check(
                Files.size(target)
                        == allocation.dataShards()
                                * packs.stream().mapToLong(ObjectRecord::size).sum(),
                "the download is short");
        Files.delete(target);
        return seconds;
    }

    private static void copy(Transport.Exchange exchange, byte[] buffer, FileOutputStream out) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) exchange.uri().toURL().openConnection();
        exchange.headers().forEach(connection::setRequestProperty);
        try (InputStream in = connection.getInputStream()) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                out.write(buffer, 0, count);
            }
        }
    }
}
