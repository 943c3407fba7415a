package org.shardproof.client.objects.write;

import static java.util.Objects.requireNonNullElse;

import java.net.URLConnection;
import org.shardproof.core.tree.RemotePath;

/** Guesses a file's media type from its name. */
public final class MediaTypes {
    public static final String UNKNOWN = "application/octet-stream";

    private MediaTypes() {}

    public static String of(RemotePath path) {
        String name = path.name();
        return requireNonNullElse(
                URLConnection.guessContentTypeFromName(name.substring(Math.max(0, name.lastIndexOf('.')))), UNKNOWN);
    }
}
