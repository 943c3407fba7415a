package org.shardproof.gateway.links;

import org.shardproof.core.tree.RemotePath;

/**
 * It follows its path: it shows what is there at each visit.
 *
 * @param expires in Unix seconds
 * @param maker the access key that made it, with which it ends, or empty for the command line
 */
public record Link(String token, RemotePath path, long expires, String maker) {
    public static final String PREFIX = "/link/";

    public String url(String browserUrl) {
        return browserUrl + PREFIX + token;
    }

    /** Not the token, which is a secret. */
    @Override
    public String toString() {
        return "a link to " + path;
    }
}
