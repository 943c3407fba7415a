package org.shardproof.client.volume.format;

import java.util.List;

/** A node of a sorted tree. At level 0 its items are the tree's. Above, each is a child's first key with the child's {@link BlobRef}. */
public record Node(int level, List<Item> items) {
    public record Item(Bytes key, Bytes value) {
        public int encodedBytes() {
            return 2 * Short.BYTES + key.length() + value.length();
        }
    }

    public static Node decode(Bytes bytes) {
        Node node =
                Decoder.whole(bytes, in -> new Node(in.u8(), in.list(item -> new Item(item.sized(), item.sized()))));
        Decoder.expect(!node.items.isEmpty(), "a node is empty");
        for (int i = 1; i < node.items.size(); i++) {
            Decoder.expect(
                    node.items.get(i - 1).key().compareTo(node.items.get(i).key()) < 0, "a node is not sorted");
        }
        return node;
    }

    public Bytes encoded() {
        return new Encoder()
                .u8(level)
                .list(items, (item, out) -> out.sized(item.key()).sized(item.value()))
                .finish();
    }
}
