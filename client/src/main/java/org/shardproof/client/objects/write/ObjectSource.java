package org.shardproof.client.objects.write;

import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import org.shardproof.core.tree.RemotePath;

/** The bytes of an object to upload. They are read again from the start whenever the upload is repeated. */
public interface ObjectSource {
    /** The object's path in the allocation. */
    RemotePath remote();

    long size();

    /** When the bytes last changed, as of now. The upload fails if that moves while they are read. */
    Instant readModified() throws IOException;

    InputStream open() throws IOException;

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
