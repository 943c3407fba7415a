package org.shardproof.web.auth;

import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.web.request.NodeRequest;

/** The rules for the {@link Caller}s of the server's own routes. */
final class HostRules {
    private HostRules() {}

    static void operator(NodeRequest request) {
        request.nodes().admitOperator(request.nodeName(), request.credentials());
    }

    /** The container has checked the login already, by the path. This holds whatever the path's spelling. */
    static void consoleUser(NodeRequest request) {
        ShardproofException.require(
                request.isUserInRole(Caller.CONSOLE_ROLE), ErrorCode.INVALID_OPERATION, "log in first");
    }
}
