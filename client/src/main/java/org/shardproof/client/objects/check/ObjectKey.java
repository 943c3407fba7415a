package org.shardproof.client.objects.check;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.stream.Stream;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.tree.ObjectRecord;

/** Names a stored object by its shards, as blobbers do. So it follows a move, and a replaced or repacked object has another. */
public record ObjectKey(long high, long low) {
    public static ObjectKey of(ObjectRecord object) {
        MessageDigest digest = Hashes.newSha256();
        Stream.concat(
                        Stream.of(object.coded()),
                        Stream.ofNullable(object.attributes().thumbnail()))
                .flatMap(content -> content.shards().stream())
                .forEach(roots -> digest.update(roots.integrityRoot().bytes()));
        ByteBuffer hash = ByteBuffer.wrap(digest.digest());
        return new ObjectKey(hash.getLong(), hash.getLong());
    }
}
