package org.shardproof.client.node;

import org.shardproof.client.http.Peer;
import org.shardproof.client.http.Request;
import org.shardproof.core.ledger.HostInfo;

/** The routes of a deployment itself. Stopping and starting nodes takes the operator's wallet. */
public final class HostClient {
    private final String url;
    private final Peer.Caller caller;

    public HostClient(String url, Peer.Caller caller) {
        this.url = url;
        this.caller = caller;
    }

    public HostInfo info() {
        return new Peer("the server", "", url, caller).call(new Request("GET", "/nodes"), HostInfo.class);
    }

    public HostInfo.Node setRunning(HostInfo.Node node, boolean running) {
        return new Peer(node.name(), node.id(), node.url(), caller)
                .callSigned(new Request("POST", running ? "/start" : "/stop"), HostInfo.Node.class);
    }
}
