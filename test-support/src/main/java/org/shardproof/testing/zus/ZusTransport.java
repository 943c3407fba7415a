package org.shardproof.testing.zus;

import java.net.URI;
import java.util.Map;

/** Carries a request to a real server, or to a simulated one. */
public interface ZusTransport {
    ZusReply send(String method, URI uri, Map<String, String> headers, byte[] body);
}
