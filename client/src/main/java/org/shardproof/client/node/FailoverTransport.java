package org.shardproof.client.node;

import java.net.URI;
import java.util.List;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/**
 * Sends what is addressed to the ledger's first server to the one that answered last, and then to each of the others.
 * They share a database and a key, and take a transaction once however often it is sent.
 */
final class FailoverTransport implements Transport {
    private final List<String> urls;
    private final Transport transport;
    private volatile int preferred;

    FailoverTransport(List<String> urls, Transport transport) {
        this.urls = urls;
        this.transport = transport;
    }

    @Override
    public Reply send(Exchange exchange) {
        int first = preferred;
        for (int tried = 1; ; tried++) {
            int server = (first + tried - 1) % urls.size();
            boolean last = tried == urls.size();
            try {
                Reply reply = transport.send(addressedTo(urls.get(server), exchange));
                if (isServing(reply)) {
                    preferred = server;
                    return reply;
                } else if (last) {
                    return reply;
                }
            } catch (ShardproofException e) {
                boolean silent = e.code() == ErrorCode.UNAVAILABLE || e.code() == ErrorCode.TIMED_OUT;
                if (last || !silent || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
            }
        }
    }

    /** Payara answers 404 until the application is deployed; the ledger's own "not found" is a 400. */
    private static boolean isServing(Reply reply) {
        return reply.status() != 404 && reply.status() < 500;
    }

    private Exchange addressedTo(String url, Exchange exchange) {
        return exchange.withUri(
                URI.create(url + exchange.uri().toString().substring(urls.get(0).length())));
    }
}
