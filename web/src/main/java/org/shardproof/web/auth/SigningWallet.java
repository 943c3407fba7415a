package org.shardproof.web.auth;

import org.shardproof.core.id.NodeId;

/** The wallet that has signed a request, as {@link Caller#ANY_WALLET} grants it. */
public record SigningWallet(NodeId id) {}
