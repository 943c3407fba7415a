package org.shardproof.client.objects.read;

import java.util.Arrays;
import java.util.Map;
import org.shardproof.client.objects.ArrayPool;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.erasure.ReedSolomon;

/** The same {@code length} bytes of each slot's shard. */
record Window(byte[][] shards, int length) {
    /** From any d sound slots. Only the wanted ones are reconstructed. */
    static Window decode(Layout layout, Map<Integer, byte[]> sound, int[] wanted, ArrayPool arrays) {
        int length = sound.values().iterator().next().length;
        byte[][] shards = new byte[layout.slots()][0];
        boolean[] present = new boolean[layout.slots()];
        sound.forEach((slot, bytes) -> {
            shards[slot] = bytes;
            present[slot] = true;
        });
        int[] lost = Arrays.stream(wanted).filter(slot -> !present[slot]).toArray();
        if (lost.length > 0) {
            Arrays.stream(lost).forEach(slot -> shards[slot] = arrays.take(length));
            ReedSolomon.of(layout).reconstruct(shards, present, lost, 0, length);
        }
        return new Window(shards, length);
    }
}
