package org.shardproof.client.volume.prune;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.volume.format.Head;
import org.shardproof.client.volume.format.VersionName;
import org.shardproof.client.volume.format.VersionRecord;
import org.shardproof.client.volume.store.Catalog;
import org.shardproof.client.volume.store.Committer;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.tree.RemotePath;

/** Removes the names of expired versions, of replaced revisions and of leases that have run out. Their packs are a sweep's business. */
final class Expiry {
    /** Well within what one commit may remove. */
    private static final int NAMES_PER_COMMIT = 5000;

    private static final int CHANGES_PER_COMMIT = 500;

    private final VolumeReader reader;
    private final Committer committer;
    private final UnaryOperator<Duration> keep;
    private final Instant now;
    private final Instant ledgerTime;

    /** Versions from this on stay, so that it ends beside a busy writer. */
    private final long latest;

    /** {@code keep} gives the period to use from the volume's own. */
    Expiry(VolumeReader reader, Committer committer, UnaryOperator<Duration> keep) {
        this.reader = reader;
        this.committer = committer;
        this.keep = keep;
        this.latest = reader.latest().number();
        this.ledgerTime = reader.time();
        // One clock that is ahead must not end history early.
        this.now = Collections.min(List.of(ledgerTime, reader.clients().clock().instant()));
    }

    /** Returns how many versions it dropped. */
    long run() {
        long before = kept();
        while (!reader.objects()
                .read(tree -> expired(tree, reader.current().head()))
                .isEmpty()) {
            committer.run((staging, tree) -> staging.remove(
                    Catalog.withEmptiedDirectories(
                                    tree, expired(tree, reader.at(tree).head()), List.of())
                            .stream()
                            .limit(CHANGES_PER_COMMIT)
                            .toList()));
            reader.latest();
        }
        return before - kept();
    }

    private long kept() {
        return Catalog.heads(reader.objects().read(tree -> Catalog.names(tree, 1, latest)))
                .size();
    }

    private List<RemotePath> expired(VerifiedTree tree, Head state) {
        List<VersionName> names = Catalog.names(tree, 0, latest);
        List<VersionName> heads = Catalog.heads(names);
        Set<Long> named = state.snapshots().stream().map(Head.Snapshot::version).collect(Collectors.toSet());
        Duration period = keep.apply(state.keep());
        Set<VersionName> kept = new HashSet<>(Catalog.latest(tree));
        for (int i = 0; i < heads.size(); i++) {
            if (i == heads.size() - 1
                    || named.contains(heads.get(i).number())
                    || !hasPassed(period, heads.get(i + 1))) {
                kept.add(heads.get(i));
            }
        }
        return Stream.concat(
                        names.stream().filter(name -> !kept.contains(name)).map(VersionName::path),
                        Catalog.leases(tree, ledgerTime, true).stream())
                .limit(NAMES_PER_COMMIT)
                .toList();
    }

    /** A version was replaced no later than the next kept one was made. */
    private boolean hasPassed(Duration period, VersionName next) {
        return period.isZero()
                || Duration.between(VersionRecord.open(next, reader.keys()).time(), now)
                                .compareTo(period)
                        >= 0;
    }
}
