package org.shardproof.client.objects.read;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.objects.SlotStates;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.SlotState;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** Which stored objects are degraded or lost. It goes by the ledger, and reads a block only of those that this leaves in doubt. */
public final class ObjectDamage {
    private enum State {
        HEALTHY,
        DEGRADED,
        /** A rebuild has left it out, although its end can be read. */
        LEFT_OUT,
        LOST
    }

    private final ReadSession session;
    private final SlotStates slots;
    private final Map<RemotePath, State> known = new HashMap<>();
    private @Nullable Set<RemotePath> unrebuilt;

    public ObjectDamage(ReadSession session) {
        this.session = session;
        this.slots = new SlotStates(session.objects());
    }

    public boolean mayAnyBeDegraded() {
        return !session.objects().allocation().isHealthy() && !areHealthy(slots.ofAll());
    }

    public boolean mayAnyBeLost() {
        return mayAnyBeDegraded() && !areEnough(slots.ofAll());
    }

    /** Whether any slot's shard of it is not healthy, which is true of a lost one too. */
    public boolean isDegraded(RemotePath object) {
        return stateOf(object) != State.HEALTHY;
    }

    /** Whether some of it cannot be read now. */
    public boolean isLost(RemotePath object) {
        return stateOf(object) == State.LOST;
    }

    /** Whether only reading a part of it can tell if that part is left. */
    public boolean isInDoubt(RemotePath object) {
        return stateOf(object) == State.LEFT_OUT || isLost(object);
    }

    private State stateOf(RemotePath object) {
        return known.computeIfAbsent(object, this::examine);
    }

    private State examine(RemotePath object) {
        List<Replies.Placement> states = slots.of(object);
        if (areEnough(states)) {
            return areHealthy(states) ? State.HEALTHY : State.DEGRADED;
        }
        Optional<ObjectRecord> record = session.objects().read(tree -> tree.find(object));
        if (record.isEmpty() || unrebuilt().contains(object) || !canReadEnd(record.get())) {
            return State.LOST;
        }
        return SlotStates.hasGap(session.objects().allocation(), record.get()) ? State.LEFT_OUT : State.DEGRADED;
    }

    private boolean areEnough(List<Replies.Placement> states) {
        List<Integer> sound = states.stream()
                .filter(slot -> SlotStates.isSound(slot.state()))
                .map(Replies.Placement::slot)
                .toList();
        return sound.size() >= session.objects().allocation().dataShards() || sound.contains(Layout.PRIMARY);
    }

    private static boolean areHealthy(List<Replies.Placement> states) {
        return states.stream().allMatch(slot -> slot.state() == SlotState.HEALTHY);
    }

    private Set<RemotePath> unrebuilt() {
        if (unrebuilt == null) {
            unrebuilt = Set.copyOf(session.clients()
                    .ledger()
                    .unrebuilt(session.objects().allocation().id()));
        }
        return unrebuilt;
    }

    private boolean canReadEnd(ObjectRecord object) {
        long size = object.actualFileSize();
        try {
            session.reader().read(object, Math.max(0, size - 1), size, (bytes, offset, length) -> {});
            return true;
        } catch (TooFewShardsException e) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
