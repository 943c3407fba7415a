package org.shardproof.client.write;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.Peers;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.ledger.Allocation;

/** One write's connection to an allocation's blobbers. A blobber that fails drops out; too few left ends the write. */
final class Connection implements AutoCloseable {
    private final String id = UUID.randomUUID().toString();
    private final Allocation allocation;
    private final Peers peers;
    private final Map<Integer, ShardproofException> failures = new ConcurrentHashMap<>();

    /** A blobber of the connection, with the slot that it held when the connection began. */
    record Member(int slot, String id, String name, BlobberClient client) {}

    private final List<Member> members;

    Connection(Allocation allocation, Peers peers) {
        this.allocation = allocation;
        this.peers = peers;
        this.members = allocation.blobberDetails().stream()
                .map(slot -> new Member(slot.slot(), slot.blobberId(), slot.name(), peers.blobber(allocation, slot)))
                .toList();
    }

    String id() {
        return id;
    }

    Layout layout() {
        return allocation.layout();
    }

    List<Member> live() {
        return members.stream()
                .filter(member -> !failures.containsKey(member.slot()))
                .toList();
    }

    /** Calls every blobber that is still in, side by side, and returns the answers of those that stay in. */
    <V> Map<Member, V> each(Function<Member, V> call) {
        Parallel.Results<Member, V> results = peers.parallel().each(live(), call);
        results.failures().forEach(this::drop);
        requireQuorum();
        return results.values();
    }

    void drop(Member member, ShardproofException failure) {
        failures.putIfAbsent(member.slot(), failure);
    }

    void requireQuorum() {
        int left = live().size();
        if (left < allocation.writeQuorum()) {
            throw new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    "a write needs " + allocation.writeQuorum() + " of " + members.size() + " blobbers, and only "
                            + left + " can take it: " + String.join("; ", problems()));
        }
    }

    List<String> problems() {
        return new TreeMap<>(failures)
                .values().stream().map(ShardproofException::getMessage).toList();
    }

    /** Those that answer at all. Waiting once more for one that hangs would only delay the result. */
    List<Member> reachable() {
        return members.stream()
                .filter(member -> Optional.ofNullable(failures.get(member.slot()))
                                .map(ShardproofException::code)
                                .orElse(null)
                        != ErrorCode.TIMED_OUT)
                .toList();
    }

    /** Frees locks and staged data. Failing to is harmless: both expire. */
    @Override
    public void close() {
        peers.parallel().each(reachable(), member -> {
            member.client().unlock(id);
            member.client().abandon(id);
            return member;
        });
    }
}
