package org.shardproof.gateway.buckets;

import java.util.Map;
import org.shardproof.client.volume.format.Decoder;
import org.shardproof.client.volume.format.Encoder;

/**
 * What a client says of an object, besides its media type.
 *
 * @param headers those that a read gives back, user metadata included, by their lower-case names
 */
public record Description(Map<String, String> headers, Map<String, String> tags, Lock lock) {
    static final Description NONE = new Description(Map.of(), Map.of(), Lock.NONE);

    public Description withTags(Map<String, String> other) {
        return new Description(headers, other, lock);
    }

    Description withLock(Lock other) {
        return new Description(headers, tags, other);
    }

    static Description decode(Decoder in) {
        return new Description(Extension.readMap(in), Extension.readMap(in), Lock.decode(in));
    }

    void encode(Encoder out) {
        Extension.writeMap(headers, out);
        Extension.writeMap(tags, out);
        lock.encode(out);
    }
}
