package org.shardproof.ledger.registry;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ledger.node.FailureDomains;

/** The blobbers that have a file, or an allocation's slots. {@code data} secondaries are enough, or the primary alone. */
public record Holders(
        int data, List<NodeEntity> secondaries, @Nullable NodeEntity primary) {

    public Stream<NodeEntity> all() {
        return Stream.concat(secondaries.stream(), Stream.ofNullable(primary));
    }

    /** How many of them can be lost. With -1 they are too few already. */
    public long losses() {
        return by(node -> node.id().hex()).losses();
    }

    public FailureDomains domains() {
        return by(NodeEntity::failureDomain);
    }

    /** Whether the loss of one machine would be too much. The local network is known to be one, and does not count. */
    public boolean haveSinglePointOfFailure() {
        return by(node -> node.isLocal() ? node.id().hex() : node.failureDomain())
                        .losses()
                < 1;
    }

    private FailureDomains by(Function<NodeEntity, String> domain) {
        return new FailureDomains(
                data, secondaries.stream().map(domain).toList(), primary == null ? null : domain.apply(primary));
    }
}
