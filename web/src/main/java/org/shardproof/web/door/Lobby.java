package org.shardproof.web.door;

import java.util.HashSet;
import java.util.Set;

/** Where requests without a seat wait for their clients. Nobody is turned away: when it is full, the slowest goes. */
final class Lobby {
    private final int places;
    private final Set<Visit> waiting = new HashSet<>();

    Lobby(int places) {
        this.places = places;
    }

    synchronized void enter(Visit visit) {
        if (waiting.size() >= places) {
            waiting.removeIf(other -> other.lag() == Visit.NOT_WAITING);
        }
        if (waiting.size() >= places) {
            Visit.cutSlowest(waiting, Visit.NOT_WAITING);
        }
        waiting.add(visit);
    }

    synchronized void leave(Visit visit) {
        waiting.remove(visit);
    }
}
