package org.shardproof.client.volume.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.client.cipher.Seal;
import org.shardproof.client.volume.format.Address;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.ObjectId;
import org.shardproof.client.volume.format.PackItem;
import org.shardproof.client.volume.format.Place;
import org.shardproof.client.volume.format.VolumeKeys;

class ChunkIndexTest {
    private static final VolumeKeys KEYS = new VolumeKeys(key(1), key(2), key(3), key(4), key(5), key(6));
    private static final int CHUNKS = 1500;

    @TempDir
    Path folder;

    /** Packs of very different sizes make segments merge, and saves put some of them on disk. */
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void itGivesEveryAddressOfAChunkAndNoOtherAlsoAfterASave(long seed) throws IOException {
        Random random = new Random(seed);
        ChunkIndex index = new ChunkIndex(KEYS, folder);
        Map<Bytes, Set<Address>> model = new HashMap<>();
        for (int pack = 0; pack < 30; pack++) {
            List<PackItem> items = new ArrayList<>();
            for (int left = random.nextInt(random.nextBoolean() ? 5 : 300); left > 0; left--) {
                PackItem.Kind kind = random.nextInt(5) == 0 ? PackItem.Kind.SPARE : PackItem.Kind.CHUNK;
                PackItem item = item(kind, random.nextInt(CHUNKS), pack, items.size());
                items.add(item);
                if (kind == PackItem.Kind.CHUNK) {
                    model.computeIfAbsent(item.key(), any -> new HashSet<>()).add(item.origin());
                }
            }
            index.add(new ObjectId(0, pack), items);
            if (pack == 29 || random.nextInt(8) == 0) {
                assertThat(index.save()).isTrue();
            }
        }
        List<IndexSegment> saved = new IndexFolder(folder, KEYS.cache()).load().segments();

        for (int chunk = 0; chunk < CHUNKS; chunk++) {
            Set<Address> expected = model.getOrDefault(key(chunk), Set.of());
            assertThat(index.find(key(chunk))).isEqualTo(expected);
            assertThat(find(saved, key(chunk))).isEqualTo(expected);
        }
    }

    @Test
    void aDamagedByteMayHideAnAddressButGivesNoWrongOne() {
        List<PackItem> items = IntStream.range(0, 5)
                .mapToObj(chunk -> item(PackItem.Kind.CHUNK, chunk, 0, chunk))
                .toList();
        byte[] sound = IndexSegment.of(items).entries().array();

        for (int at = 0; at < sound.length; at++) {
            byte[] damaged = sound.clone();
            damaged[at] ^= (byte) 0x81;
            List<IndexSegment> segments = List.of(new IndexSegment(ByteBuffer.wrap(damaged), ""));

            assertThat(items)
                    .allMatch(item -> Set.of(item.origin()).containsAll(find(segments, item.key())))
                    .anyMatch(item -> find(segments, item.key()).isEmpty());
        }
    }

    private static Set<Address> find(List<IndexSegment> segments, Bytes key) {
        Set<Address> found = new HashSet<>();
        segments.forEach(segment -> segment.find(IndexSegment.tag(key), key, found));
        return found;
    }

    private static PackItem item(PackItem.Kind kind, int chunk, int pack, int ordinal) {
        Place place = new Place(new ObjectId(0, pack), 100 * ordinal, 100);
        return new PackItem(kind, key(chunk), 100, place, new Address(place, ordinal));
    }

    private static Bytes key(int number) {
        return new Bytes(ByteBuffer.allocate(Seal.KEY_BYTES).putInt(number).array());
    }
}
