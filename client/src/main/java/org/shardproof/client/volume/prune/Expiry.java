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
import org.shardproof.client.volume.store.Removal;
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

    /** The heads that have a say in what is kept, beside the latest. */
    private final List<Head> earlier;

    /** {@code keep} gives the period to use from the volume's own. */
    Expiry(VolumeReader reader, Committer committer, UnaryOperator<Duration> keep, List<Head> earlier) {
        this.reader = reader;
        this.committer = committer;
        this.keep = keep;
        this.earlier = earlier;
        this.latest = reader.latest().number();
        this.ledgerTime = reader.time();
        // One clock that is ahead must not end history early.
        this.now = Collections.min(List.of(ledgerTime, reader.clients().clock().instant()));
    }

    /** Returns how many versions it dropped. */
    long run() {
        long before = kept();
        while (!reader.objects()
                .read(tree -> next(tree, reader.current().head()))
                .isEmpty()) {
            committer.run((staging, tree) -> {
                Removal removal = next(tree, reader.at(tree).head());
                staging.remove(Catalog.withEmptiedDirectories(tree, removal.now(), List.of()).stream()
                        .limit(CHANGES_PER_COMMIT)
                        .toList());
                staging.giveNotice(tree, removal.toNotice(), reader.clients());
            });
            reader.latest();
        }
        return before - kept();
    }

    /** After a run: the versions that have expired, and are only waiting for their notices to be due. */
    Set<Long> waiting() {
        return reader.objects().read(tree -> {
            Set<RemotePath> expired = tree.protection().isOn()
                    ? Set.copyOf(expired(tree, reader.current().head()))
                    : Set.of();
            return Catalog.heads(Catalog.names(tree, 0, latest)).stream()
                    .filter(name -> expired.contains(name.path())
                            && tree.find(name.path()).flatMap(tree::noticeOf).isPresent())
                    .map(VersionName::number)
                    .collect(Collectors.toSet());
        });
    }

    private long kept() {
        return Catalog.heads(reader.objects().read(tree -> Catalog.names(tree, 1, latest)))
                .size();
    }

    /** As much as one commit takes. Each name that goes may take its notice along. */
    private Removal next(VerifiedTree tree, Head state) {
        Removal all = Removal.of(tree, expired(tree, state), reader.clients());
        int most = tree.protection().isOn() ? CHANGES_PER_COMMIT / 2 : NAMES_PER_COMMIT;
        return new Removal(
                all.now().stream().limit(most).toList(),
                all.toNotice().stream().limit(most).toList());
    }

    private List<RemotePath> expired(VerifiedTree tree, Head state) {
        List<VersionName> names = Catalog.names(tree, 0, latest);
        List<VersionName> heads = Catalog.heads(names);
        List<Head> states = Stream.concat(Stream.of(state), earlier.stream()).toList();
        Set<Long> named = states.stream()
                .flatMap(head -> head.snapshots().stream())
                .map(Head.Snapshot::version)
                .collect(Collectors.toSet());
        Duration period =
                keep.apply(Collections.max(states.stream().map(Head::keep).toList()));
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
