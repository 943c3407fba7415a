package org.shardproof.web.admission;

import java.util.HashSet;
import java.util.Set;

/** The requests that have no permit and are waiting for their clients. When it is full, the slowest is cut off. */
final class WaitQueue {
    private final int capacity;
    private final Set<ActiveRequest> waiting = new HashSet<>();

    WaitQueue(int capacity) {
        this.capacity = capacity;
    }

    synchronized void enter(ActiveRequest request) {
        if (waiting.size() >= capacity) {
            waiting.removeIf(other -> other.lag() == ActiveRequest.NOT_WAITING);
        }
        if (waiting.size() >= capacity) {
            ActiveRequest.cutOffSlowest(waiting, ActiveRequest.NOT_WAITING);
        }
        waiting.add(request);
    }

    synchronized void leave(ActiveRequest request) {
        waiting.remove(request);
    }
}
