package org.shardproof.cli.home;

import java.net.URI;
import java.util.function.BinaryOperator;
import org.bouncycastle.util.IPAddress;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.Urls;
import org.shardproof.core.ledger.node.NodeInfo;

/**
 * How a server that is part of a larger network is reached. An empty string stands for the default; in options, for the stored value.
 *
 * @param url its address, for others and for itself
 * @param listen the IP address that its port is bound to
 * @param name the start of its nodes' names, if it has joined another server's ledger
 */
public record ServerAddress(String url, String listen, String name) {
    public static final ServerAddress LOCAL = new ServerAddress("", "", "");

    static final String LOOPBACK = "127.0.0.1";

    public ServerAddress {
        url = url.strip().replaceFirst("/+$", "");
        if (!url.isEmpty()) {
            URI parsed = Urls.parse("--url", url);
            ShardproofException.require(
                    url.equals(parsed.getScheme() + "://" + parsed.getRawAuthority()) && parsed.getUserInfo() == null,
                    ErrorCode.INVALID_PARAMETERS,
                    "--url is a host and a port, with no path");
        }
        ShardproofException.require(
                listen.isEmpty() || IPAddress.isValid(listen),
                ErrorCode.INVALID_PARAMETERS,
                "--listen is an IP address, such as 0.0.0.0 for all");
        ShardproofException.require(
                name.isEmpty()
                        || (name.length() <= 50 && NodeInfo.NAME.matcher(name).matches()),
                ErrorCode.INVALID_PARAMETERS,
                "--name is 1 to 50 letters, digits, dots, dashes or underscores");
    }

    /** Whether the whole network is on this server. */
    public boolean isLocal() {
        return url.isEmpty() && name.isEmpty();
    }

    public String bindAddress() {
        return listen.isEmpty() ? LOOPBACK : listen;
    }

    public boolean isLoopback() {
        return bindAddress().startsWith("127.") || bindAddress().equals("::1");
    }

    /** Whether other machines reach the server, directly or through a proxy. */
    public boolean isExposed() {
        return !isLoopback()
                || !(url.isEmpty() || URI.create(url).getHost().matches("(?i)localhost|127\\.[\\d.]+|\\[::1]"));
    }

    ServerAddress with(ServerAddress asked) {
        BinaryOperator<String> or = (given, stored) -> given.isEmpty() ? stored : given;
        return new ServerAddress(or.apply(asked.url, url), or.apply(asked.listen, listen), or.apply(asked.name, name));
    }
}
