package org.shardproof.web.admission;

import java.util.HashSet;
import java.util.Set;

/** Where requests without a seat wait for their clients. Nobody is turned away: when it is full, the slowest goes. */
final class WaitQueue {
    private final int places;
    private final Set<ActiveRequest> waiting = new HashSet<>();

    WaitQueue(int places) {
        this.places = places;
    }

    synchronized void enter(ActiveRequest visit) {
        if (waiting.size() >= places) {
            waiting.removeIf(other -> other.lag() == ActiveRequest.NOT_WAITING);
        }
        if (waiting.size() >= places) {
            ActiveRequest.cutSlowest(waiting, ActiveRequest.NOT_WAITING);
        }
        waiting.add(visit);
    }

    synchronized void leave(ActiveRequest visit) {
        waiting.remove(visit);
    }
}
