package org.shardproof.simulation.cluster;

import java.time.Clock;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/** A node's identity, which is the same in every run. */
public record Member(String name, Role role, Wallet wallet) {
    public static final Wallet OPERATOR = Wallet.generate(new Random(1));
    public static final Wallet OWNER = Wallet.generate(new Random(2));
    public static final Member LEDGER = of("ledger", Role.LEDGER);

    /** The ledger comes first. Four validators are the fewest among which one liar can stop no vote. */
    static List<Member> all(int blobbers) {
        return Stream.of(Stream.of(LEDGER), some(blobbers, Role.BLOBBER), some(4, Role.VALIDATOR))
                .flatMap(members -> members)
                .toList();
    }

    /** A caller's way to the network. */
    public static NodeClients clients(Wallet wallet, Transport transport, Clock clock) {
        return clients(wallet, transport, clock, LEDGER.wallet().publicKey());
    }

    /** The same, once the ledger has been replaced. */
    public static NodeClients clients(Wallet wallet, Transport transport, Clock clock, PublicKey ledgerKey) {
        return NodeClients.of(
                new NodeEndpoint.Caller(wallet, transport, clock), new Parallel(), LEDGER.url(), ledgerKey);
    }

    public NodeId id() {
        return new NodeId(wallet.id());
    }

    public String host() {
        return "http://" + name;
    }

    public String url() {
        return host() + "/nodes/" + name;
    }

    private static Stream<Member> some(int count, Role role) {
        return IntStream.rangeClosed(1, count).mapToObj(number -> of(role.wire() + "-" + number, role));
    }

    private static Member of(String name, Role role) {
        return new Member(name, role, Wallet.generate(new Random(name.hashCode())));
    }
}
