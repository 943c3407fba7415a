package org.shardproof.web.auth;

/** The wallet that has signed a request, as {@link Caller#ANY_WALLET} grants it. */
public record SigningWallet(String id) {}
