package org.shardproof.core.ledger.node;

import java.util.Locale;
import java.util.regex.Pattern;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;

/** A registered blobber or validator. {@code passed} and {@code failed} count its challenges; the rest are coins. */
public record NodeInfo(
        NodeId id,
        String name,
        Role role,
        String url,
        State state,
        boolean online,
        boolean draining,
        long passed,
        long failed,
        long stake,
        long earned,
        long slashed) {

    /** A name is a folder name and a part of a URL too. */
    public static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,62}");

    public PieceChallenge.Party party() {
        return new PieceChallenge.Party(id, name, url);
    }

    public enum State {
        ONLINE,
        DRAINING,
        OFFLINE,
        /** Its disk is not mounted. */
        UNAVAILABLE,
        /** It sends health checks, and serves no sample. */
        UNRESPONSIVE,
        REMOVED;

        public String wire() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
