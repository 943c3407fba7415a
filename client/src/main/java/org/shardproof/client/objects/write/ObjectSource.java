package org.shardproof.client.objects.write;

import java.io.InputStream;
import java.time.Instant;
import org.shardproof.core.tree.RemotePath;

/** The bytes of an object to upload. They are read again from the start whenever the upload is repeated. */
public interface ObjectSource {
    /** The object's path in the allocation. */
    RemotePath remote();

    long size();

    Instant modified();

    /** The stream stays the source's, to close. If it throws at its end, the object is not staged. */
    InputStream open();

    /** What an error calls the source. */
    String description();

    default String mediaType() {
        return MediaTypes.of(remote());
    }

    /** Whether the bytes give nothing away. Only such are sent to an encrypted allocation, and they need no hash of their own. */
    default boolean isOpaque() {
        return false;
    }
}
