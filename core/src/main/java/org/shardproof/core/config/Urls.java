package org.shardproof.core.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Set;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Addresses that people type. */
public final class Urls {
    private Urls() {}

    /** {@code what} names the setting or option in an error, which does not quote the address: it may hold a secret. */
    public static URI parse(String what, String typed) {
        String rule = what + " must be an address such as https://example.org:9400"
                + (typed.contains("@") ? ", with signs in a password escaped, such as %40 for @" : "");
        try {
            URI url = new URI(typed.strip());
            ShardproofException.require(
                    Set.of("http", "https").contains(String.valueOf(url.getScheme()))
                            && url.getHost() != null
                            && url.getPort() <= 65_535,
                    ErrorCode.INVALID_PARAMETERS,
                    rule);
            return url;
        } catch (URISyntaxException e) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, rule);
        }
    }

    /** Without any {@code user:password@}. */
    public static URI withoutUser(URI url) {
        return URI.create(url.toString().replaceFirst("^([^/?#]*//)[^/?#]*@", "$1"));
    }
}
