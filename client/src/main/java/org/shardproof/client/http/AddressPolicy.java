package org.shardproof.client.http;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Where a node's URL may lead. Anybody who runs a node chooses one, and every other party then sends requests to it.
 *
 * <p>A name's answer can be forged, or change. That is why plain HTTP is only for an address that is written as loopback:
 * anywhere else, no request is sent before the certificate has proved the name.
 */
public final class AddressPolicy {
    private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
    private static final Pattern LITERAL = Pattern.compile(OCTET + "(\\." + OCTET + "){3}|\\[[0-9a-f.]*:[0-9a-f:.]*]");

    /** Resolvers disagree about such forms as 2130706433, 0x7f000001 and 0177.0.0.1. */
    private static final Pattern ODD_NUMBER = Pattern.compile("(.*\\.)?([0-9]+|0x[0-9a-f]*)\\.?|\\[.*");

    /** Gives every address of a name. */
    public interface Resolver {
        List<InetAddress> resolve(String name) throws UnknownHostException;
    }

    private final URI ledger;
    private final boolean privateRanges;

    /** The ledger's URL was chosen by the user, and shows what kind of network this is. */
    public AddressPolicy(URI ledger, boolean privateRanges) {
        this.ledger = ledger;
        this.privateRanges = privateRanges;
    }

    /** Checks what the URL itself shows, and looks no name up. */
    public void check(URI url) {
        checkForm(url);
        written(url).ifPresent(kind -> checkKind(url, kind, isWrittenAsLoopback(ledger)));
    }

    /** Checks every address that the URL's name leads to now, and returns them. There are none if its host is an address. */
    public List<InetAddress> check(URI url, Resolver resolver) throws UnknownHostException {
        checkForm(url);
        List<InetAddress> addresses = isLiteral(url) ? List.of() : resolver.resolve(host(url));
        for (AddressKind kind : kinds(url, name -> addresses)) {
            checkKind(
                    url,
                    kind,
                    kind == AddressKind.LOOPBACK && kinds(ledger, resolver).contains(AddressKind.LOOPBACK));
        }
        return addresses;
    }

    private void checkForm(URI url) {
        allow(url.getHost() != null && url.getRawUserInfo() == null, url, "it must have a host, and no user");
        allow(
                isLiteral(url) || !ODD_NUMBER.matcher(host(url)).matches(),
                url,
                "an address is four plain decimal numbers, or IPv6 without a zone");
        boolean plainNetwork = "http".equals(ledger.getScheme()) && !isWrittenAsLoopback(ledger);
        allow(
                "https".equals(url.getScheme())
                        || ("http".equals(url.getScheme()) && (plainNetwork || isWrittenAsLoopback(url))),
                url,
                "only a node on loopback may do without https");
    }

    private void checkKind(URI url, AddressKind kind, boolean ledgerOnLoopback) {
        allow(kind != AddressKind.FORBIDDEN, url, "it is link-local, multicast, unspecified or reserved");
        allow(kind != AddressKind.LOOPBACK || ledgerOnLoopback, url, "it is on loopback, and the ledger is not");
        allow(
                kind != AddressKind.PRIVATE || privateRanges,
                url,
                "it is in a private range, and private.addresses is 0");
    }

    private static List<AddressKind> kinds(URI url, Resolver resolver) throws UnknownHostException {
        return isLiteral(url)
                ? List.of(written(url).orElseThrow())
                : resolver.resolve(host(url)).stream().map(AddressKind::of).toList();
    }

    private static boolean isLiteral(URI url) {
        return LITERAL.matcher(host(url)).matches();
    }

    private static boolean isWrittenAsLoopback(URI url) {
        return written(url).equals(Optional.of(AddressKind.LOOPBACK));
    }

    private static Optional<AddressKind> written(URI url) {
        if (host(url).equals("localhost")) {
            return Optional.of(AddressKind.LOOPBACK);
        }
        try {
            // The JDK parses a literal without asking anybody.
            return isLiteral(url) ? Optional.of(AddressKind.of(InetAddress.getByName(host(url)))) : Optional.empty();
        } catch (UnknownHostException malformed) {
            return Optional.of(AddressKind.FORBIDDEN);
        }
    }

    private static String host(URI url) {
        return String.valueOf(url.getHost()).toLowerCase(Locale.ROOT);
    }

    private static void allow(boolean condition, URI url, String otherwise) {
        if (!condition) {
            throw new ShardproofException(
                    ErrorCode.INVALID_PARAMETERS, "a node cannot be at " + host(url) + ": " + otherwise);
        }
    }
}
