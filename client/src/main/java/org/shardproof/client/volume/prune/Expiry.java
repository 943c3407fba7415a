package org.shardproof.client.volume.prune;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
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

    /** What had expired when it began, in batches. No commit then has to go through all of history. */
    private final List<List<Candidate>> batches = new ArrayList<>();

    private @Nullable VersionName lastHead;

    /** {@code next} is the head of the next kept version, or null for a name that is no version's head. */
    private record Candidate(VersionName name, @Nullable VersionName next) {}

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
        findCandidates();
        long dropped = 0;
        for (List<Candidate> batch : batches) {
            while (!reader.objects()
                    .read(tree -> next(tree, reader.current().head(), batch))
                    .isEmpty()) {
                committer.run((staging, tree) -> {
                    Removal removal = next(tree, reader.at(tree).head(), batch);
                    staging.remove(Catalog.withEmptiedDirectories(tree, removal.now(), List.of()).stream()
                            .limit(CHANGES_PER_COMMIT)
                            .toList());
                    staging.giveNotice(tree, removal.toNotice(), reader.clients());
                });
                reader.latest();
            }
            dropped += reader.objects()
                    .read(tree -> batch.stream()
                            .filter(one -> one.next() != null
                                    && one.name().number() > 0
                                    && headsOf(tree, one).isEmpty())
                            .count());
        }
        return dropped;
    }

    /** After a run: the versions that have expired, and are only waiting for their notices to be due. */
    Set<Long> waiting() {
        Set<Long> waiting = new HashSet<>();
        for (List<Candidate> batch : reader.isProtected() ? batches : List.<List<Candidate>>of()) {
            waiting.addAll(reader.objects()
                    .read(tree -> expired(tree, reader.current().head(), batch)
                            .filter(one -> headsOf(tree, one).contains(one.name())
                                    && tree.find(one.name().path())
                                            .flatMap(tree::noticeOf)
                                            .isPresent())
                            .map(one -> one.name().number())
                            .toList()));
        }
        return waiting;
    }

    private void findCandidates() {
        Predicate<Candidate> isExpired = rule(reader.current().head());
        List<Candidate> found = new ArrayList<>();
        reader.kept().directories(0, latest).forEach(names -> {
            Set<VersionName> heads = Set.copyOf(Catalog.heads(names));
            for (VersionName name : names) {
                if (heads.contains(name)) {
                    Optional.ofNullable(lastHead)
                            .map(replaced -> new Candidate(replaced, name))
                            .filter(isExpired)
                            .ifPresent(found::add);
                    lastHead = name;
                } else {
                    found.add(new Candidate(name, null));
                }
            }
        });
        // There is always one, for the leases.
        for (int at = 0; at == 0 || at < found.size(); at += NAMES_PER_COMMIT) {
            batches.add(found.subList(at, Math.min(found.size(), at + NAMES_PER_COMMIT)));
        }
    }

    private static List<VersionName> headsOf(VerifiedTree tree, Candidate candidate) {
        long number = candidate.name().number();
        return Catalog.heads(Catalog.names(tree, number, number));
    }

    /** As much as one commit takes. Each name that goes may take its notice along. */
    private Removal next(VerifiedTree tree, Head state, List<Candidate> batch) {
        List<RemotePath> paths = Stream.concat(
                        expired(tree, state, batch).map(one -> one.name().path()),
                        Catalog.leases(tree, ledgerTime, true).stream())
                .toList();
        Removal all = Removal.of(tree, paths, reader.clients());
        int most = tree.protection().isOn() ? CHANGES_PER_COMMIT / 2 : NAMES_PER_COMMIT;
        return new Removal(
                all.now().stream().limit(most).toList(),
                all.toNotice().stream().limit(most).toList());
    }

    /** Those that are still there, and that this state does not keep after all. */
    private Stream<Candidate> expired(VerifiedTree tree, Head state, List<Candidate> batch) {
        List<VersionName> current = Catalog.latest(tree);
        return batch.stream()
                .filter(rule(state))
                .filter(one -> !current.contains(one.name())
                        && tree.find(one.name().path()).isPresent());
    }

    private Predicate<Candidate> rule(Head state) {
        List<Head> states = Stream.concat(Stream.of(state), earlier.stream()).toList();
        Set<Long> named = states.stream()
                .flatMap(head -> head.snapshots().stream())
                .map(Head.Snapshot::version)
                .collect(Collectors.toSet());
        Duration period =
                keep.apply(Collections.max(states.stream().map(Head::keep).toList()));
        return one -> {
            VersionName next = one.next();
            return next == null || (!named.contains(one.name().number()) && hasPassed(period, next));
        };
    }

    /** A version was replaced no later than the next kept one was made. */
    private boolean hasPassed(Duration period, VersionName next) {
        return period.isZero()
                || Duration.between(VersionRecord.open(next, reader.keys()).time(), now)
                                .compareTo(period)
                        >= 0;
    }
}
