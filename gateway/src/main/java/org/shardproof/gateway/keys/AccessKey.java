package org.shardproof.gateway.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.shardproof.core.tree.RemotePath;

/**
 * A key to one path and all below it.
 *
 * @param created in Unix seconds
 * @param owner whether it is the one that {@code serve} prints
 */
public record AccessKey(
        String accessKey, String secretKey, RemotePath path, Access access, long created, boolean owner) {
    public boolean mayRead(RemotePath target) {
        return target.equals(path) || target.isBelow(path);
    }

    /** Whether it may put something where nothing is. */
    public boolean mayAdd(RemotePath target) {
        return access != Access.READ_ONLY && mayRead(target);
    }

    /** Whether it may replace or remove what is there. */
    public boolean mayChange(RemotePath target) {
        return access == Access.READ_WRITE && mayRead(target);
    }

    /** Whether it may know of the directory: one that it can read, or one on the way to its path. */
    public boolean maySee(RemotePath directory) {
        return mayRead(directory) || path.isBelow(directory);
    }

    /** In constant time. */
    public boolean hasSecret(String offered) {
        return MessageDigest.isEqual(offered.getBytes(UTF_8), secretKey.getBytes(UTF_8));
    }

    @Override
    public String toString() {
        return accessKey;
    }
}
