package org.shardproof.client.objects.write;

import java.io.IOException;
import java.io.InputStream;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.WindowSizer;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.tree.CodedContent;

/** Codes an object as an upload does, and sends nothing. */
public final class ObjectCoding {
    private ObjectCoding() {}

    /** The roots that the object has in that allocation. */
    public static CodedContent of(ObjectSource object, Allocation allocation, NodeClients clients) {
        Layout layout = allocation.layout();
        try (WindowSizer windows = new WindowSizer(layout, allocation.hasPrimary(), clients.clock());
                InputStream in = object.open()) {
            ShardEncoder encoder = new ShardEncoder(
                    layout,
                    allocation.hasPrimary(),
                    object.isOpaque(),
                    in,
                    object.size(),
                    object.description(),
                    windows.arrays());
            long left = layout.shardSize(object.size());
            do {
                int length = (int) Math.min(left, (long) windows.next() * Limits.BLOCK_BYTES);
                encoder.hash(encoder.next(length), clients.parallel());
                left -= length;
            } while (left > 0);
            encoder.giveArraysBack();
            return encoder.finish();
        } catch (IOException e) {
            throw ShardproofException.io("read " + object.description(), e);
        }
    }
}
