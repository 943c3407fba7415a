package org.shardproof.cli.home;

import java.nio.file.Files;
import org.shardproof.core.ShardproofException;

/** What a home is for, which decides what a message can advise there. */
public enum HomeKind {
    EMPTY,
    /** Connected to a ledger, without a server. */
    CLIENT,
    /** A server whose nodes belong to a ledger elsewhere. */
    PARTNER,
    /** The ledger's server of a real network. */
    LEDGER,
    /** The whole network, on one machine. */
    LOCAL;

    public static HomeKind of(Home home) {
        return NetworkSettings.read(home)
                .map(HomeKind::of)
                .orElseGet(() -> Files.exists(home.ledgerLocationFile()) ? CLIENT : EMPTY);
    }

    /** For wording that must not fail. A home whose settings cannot be read is given no advice of its own. */
    public static HomeKind orEmpty(Home home) {
        try {
            return of(home);
        } catch (ShardproofException unreadable) {
            return EMPTY;
        }
    }

    private static HomeKind of(NetworkSettings settings) {
        if (!settings.hostsLedger()) {
            return PARTNER;
        }
        return settings.address().isLocal() ? LOCAL : LEDGER;
    }

    public boolean hostsLedger() {
        return this == LEDGER || this == LOCAL;
    }

    public boolean hasServer() {
        return this == PARTNER || hostsLedger();
    }

    /** For a command that needs the home's server, and finds none running. */
    public String whyNotServing(Home home) {
        return switch (this) {
            case EMPTY ->
                home.root()
                        + " has no network yet; 'shardproof connect' uses one that exists, and 'shardproof up' starts a new one on this machine";
            case CLIENT -> home.root() + " is a client, and runs no server; use this command on the machine that does";
            case PARTNER, LEDGER -> "the server in " + home.root() + " is not running; start it with 'shardproof up'";
            case LOCAL -> "the network in " + home.root() + " is not running; start it with 'shardproof up'";
        };
    }
}
