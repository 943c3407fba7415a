package org.shardproof.gateway.buckets;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.format.Metadata;

/** The gateway's fields among an entry's extensions. An entry has at most one of them. */
enum Extension {
    OBJECT(4),
    BUCKET(5),
    UPLOAD(6),
    PART(7),
    SEQUENCE(8);

    private final int tag;

    Extension(int tag) {
        this.tag = tag;
    }

    <T> Optional<T> read(Entry entry, Function<Decoder, T> field) {
        return Decoder.whole(entry.metadata().later(), in -> {
            Optional<T> value = Optional.ofNullable(in.tagged(tag, field));
            in.rest();
            return value;
        });
    }

    /** The entry keeps its other extensions. */
    <T> Entry write(Entry entry, T value, BiConsumer<T, Encoder> field) {
        Metadata known = entry.metadata();
        Bytes others = Decoder.whole(known.later(), in -> {
            in.tagged(tag, Decoder::rest);
            return in.rest();
        });
        Bytes later = new Encoder().tagged(tag, value, field).raw(others).finish();
        return new Entry(
                entry.content(),
                entry.modified(),
                entry.mediaType(),
                entry.attachments(),
                new Metadata(known.stored(), known.posix(), known.hardLink(), known.mountPoint(), later).encoded());
    }

    static void writeMap(Map<String, String> map, Encoder out) {
        out.list(
                new TreeMap<>(map).entrySet(),
                (pair, item) -> item.text(pair.getKey()).text(pair.getValue()));
    }

    static Map<String, String> readMap(Decoder in) {
        Map<String, String> map = new TreeMap<>();
        in.list(item -> Map.entry(item.text(), item.text())).forEach(pair -> map.put(pair.getKey(), pair.getValue()));
        return map;
    }
}
