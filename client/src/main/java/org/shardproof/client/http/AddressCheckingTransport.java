package org.shardproof.client.http;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** Sends only where an {@link AddressPolicy} allows. To its caller, a node anywhere else cannot be reached. */
public final class AddressCheckingTransport implements Transport {
    private final Transport next;
    private final AddressPolicy policy;
    private final Set<String> chosen;
    private final AddressPolicy.Resolver resolver;

    /** {@code chosen} are the servers that the user named, the ledger's first. They need no check. */
    public AddressCheckingTransport(Transport next, List<String> chosen, boolean privateRanges) {
        this(next, chosen, privateRanges, NameLookUp.SYSTEM);
    }

    AddressCheckingTransport(
            Transport next, List<String> chosen, boolean privateRanges, AddressPolicy.Resolver resolver) {
        this.next = next;
        this.policy = new AddressPolicy(URI.create(chosen.get(0)), privateRanges);
        this.chosen = chosen.stream()
                .map(URI::create)
                .map(AddressCheckingTransport::server)
                .collect(Collectors.toSet());
        this.resolver = resolver;
    }

    @Override
    public Reply send(Exchange exchange) {
        if (chosen.contains(server(exchange.uri()))) {
            return next.send(exchange);
        }
        long start = System.nanoTime();
        List<InetAddress> checked;
        try {
            checked = policy.check(exchange.uri(), name -> NameLookUp.within(exchange.timeout(), name, resolver));
        } catch (UnknownHostException e) {
            throw new ShardproofException(
                    ErrorCode.UNAVAILABLE,
                    "cannot find the address of " + exchange.uri().getHost(),
                    e);
        } catch (ShardproofException e) {
            throw e.code() == ErrorCode.INVALID_PARAMETERS
                    ? new ShardproofException(ErrorCode.UNAVAILABLE, e.getMessage(), e)
                    : e;
        }
        return next.send(
                exchange.withAddresses(checked).within(exchange.timeout().minusNanos(System.nanoTime() - start)));
    }

    private static String server(URI url) {
        return url.getScheme() + "://" + url.getRawAuthority();
    }
}
