package org.shardproof.node.h2;

import org.h2.engine.Constants;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Refuses an H2 that this package was not made for. It uses none of H2's internals, so it loads under any version, and must
 * run before a class that does.
 */
public final class H2Version {
    private static final String SUPPORTED = "2.2.224";

    private H2Version() {}

    public static void requireSupported() {
        // Not a compile-time constant, so this is the version that the server has loaded.
        String loaded = Constants.VERSION;
        ShardproofException.require(
                loaded.equals(SUPPORTED),
                ErrorCode.UNSUPPORTED_FORMAT,
                "this server has H2 " + loaded + ", but Shardproof keeps its databases safe only with H2 " + SUPPORTED
                        + "; use the Payara version that `shardproof up` installs. No database was opened");
    }
}
