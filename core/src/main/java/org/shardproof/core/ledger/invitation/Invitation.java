package org.shardproof.core.ledger.invitation;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/**
 * What one token grants, and what has become of it.
 *
 * @param id the hash of the token's secret, which the ledger never stores
 * @param checks how often the ledger has connected to an address for it
 */
public record Invitation(
        Hash id,
        Terms terms,
        long expires,
        State state,
        int checks,
        @Nullable Use use) {
    public enum State {
        OPEN,
        /** A machine has taken it, and the ledger has yet to reach that machine's server. */
        CLAIMED,
        /** The machine's nodes are being admitted and staked. */
        JOINING,
        USED,
        REVOKED
    }

    /**
     * A user's have a {@code size}, which is paid for that many {@code seconds}. A machine's have the most nodes in each role, and
     * its {@code host}, which is empty if the machine may name its own.
     */
    public record Terms(long size, long seconds, String host, int blobbers, int validators, String note) {
        public boolean isForUser() {
            return size > 0;
        }
    }

    /** Who has taken it: a user, for an allocation of that layout, or a machine. */
    public record Use(
            String wallet,
            @Nullable Layout layout,
            @Nullable Machine machine,
            List<NodeId> staked) {}

    /** {@code tlsKey} is the fingerprint of the key that it wants a certificate for, or empty. */
    public record Machine(String url, List<Node> nodes, String tlsKey) {}

    public record Node(String name, NodeId id, Role role) {}

    /** Newest first. */
    public record Page(List<Invitation> invitations) {}

    /** {@code certificate} is in DER, and empty unless one was asked for. */
    public record Issued(byte[] certificate) {}

    public static Hash idOf(String secret) {
        return Hashes.sha3(Hashes.join("shardproof-invitation-1", secret));
    }

    public Invitation in(State next) {
        return new Invitation(id, terms, expires, next, checks, use);
    }

    public Invitation usedAs(Use other) {
        return new Invitation(id, terms, expires, state, checks, other);
    }

    public Invitation checkedOnceMore() {
        return new Invitation(id, terms, expires, state, checks + 1, use);
    }

    /** Whether it can still grant anything. */
    public boolean isLive(long now) {
        return state != State.USED && state != State.REVOKED && !hasExpired(now);
    }

    /** A machine whose nodes are being admitted may finish. */
    public boolean hasExpired(long now) {
        return now >= expires && (state == State.OPEN || state == State.CLAIMED);
    }
}
