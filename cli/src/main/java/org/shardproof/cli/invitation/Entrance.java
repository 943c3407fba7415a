package org.shardproof.cli.invitation;

import java.security.SecureRandom;
import java.time.Clock;
import java.util.List;
import java.util.function.Supplier;
import org.shardproof.cli.home.Contact;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.LedgerLocation;
import org.shardproof.client.http.AddressCheckingTransport;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.ProviderInfo;

/** A ledger that has answered a home's first request. Nothing is stored until {@link #keep}. */
public record Entrance(Home home, FirstContact contact, LedgerLocation ledger, Parallel parallel) {
    /** The ledger at an address. The caller has yet to {@link #confirm} it. */
    public static Entrance at(
            Home home, FirstContact contact, String url, String key, boolean replacing, Parallel parallel) {
        return new Entrance(
                home, contact, LedgerLocation.find(home, contact.transport(false), url, key, replacing), parallel);
    }

    /** The token's ledger, at the first of its addresses that answers. */
    public static Entrance of(Home home, Token token, boolean replacing, Parallel parallel) {
        LedgerLocation.requireNoOwnLedger(home);
        Contact offered = token.contact();
        // Anybody can write a token with a ledger's key in it, so it changes nothing that a home knows of that ledger.
        Contact named = LedgerLocation.read(home)
                .filter(known -> known.key().equals(offered.key()))
                .map(known -> new Contact(known.urls(), known.key(), offered.authority(), List.of()))
                .orElse(offered);
        for (int next = 0; ; next++) {
            String url = named.urls().get(next);
            try {
                Entrance entrance =
                        at(home, FirstContact.with(home, named, url), url, named.key(), replacing, parallel);
                entrance.confirm(named.key(), List::of);
                return entrance;
            } catch (ShardproofException e) {
                boolean silent = e.code() == ErrorCode.UNAVAILABLE || e.code() == ErrorCode.TIMED_OUT;
                if (!silent || next + 1 == named.urls().size()) {
                    throw e;
                }
            }
        }
    }

    /** See {@link FirstContact#confirm}. */
    public void confirm(String givenKey, Supplier<List<String>> owners) {
        NodeClients anybody = as(Wallet.generate(new SecureRandom()));
        contact.confirm(
                anybody,
                givenKey,
                owners,
                () -> anybody.ledger().providers().stream()
                        .filter(node -> node.role() == Role.BLOBBER)
                        .map(ProviderInfo::url)
                        .toList());
        contact.requireLedger(ledger, anybody.ledger().chain());
        contact.learnFrom(anybody.ledger().chain());
    }

    public NodeClients as(Wallet sender) {
        Transport policed = new AddressCheckingTransport(contact.transport(false), ledger.urls(), true);
        return NodeClients.of(
                new NodeEndpoint.Caller(sender, policed, Clock.systemUTC()),
                parallel,
                ledger.urls(),
                ledger.publicKey());
    }

    public void keep() {
        contact.keep(ledger);
    }
}
