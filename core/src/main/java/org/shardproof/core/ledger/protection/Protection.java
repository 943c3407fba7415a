package org.shardproof.core.ledger.protection;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * How much notice an allocation's nodes need before anything of it is deleted, and the notices that were given. All of it is
 * names of empty directories in the allocation's own tree. So the owner signs it with each version, and it goes wherever the
 * records go: to a rebuilt slot, to a restored ledger, and to a new one. Times are in seconds.
 */
public final class Protection {
    public static final RemotePath TOP = new RemotePath("/.shardproof-protection");
    public static final RemotePath NOTICES = TOP.child("notices");

    /** Half of what can be paid for in advance. */
    public static final Duration LONGEST = Duration.ofDays(1825);

    public static final RemotePath PERIODS = TOP.child("periods");

    private static final long LEAST_SLACK = 15;
    private static final long MOST_SLACK = 300;
    private static final int SLACK_SHARE = 20;

    /** The longest is in force. So a longer one is simply added, and a shorter one takes notice on those that are there. */
    public record Period(long seconds, long since) {
        public RemotePath path() {
            return PERIODS.child(seconds + "." + since);
        }

        static Period parse(RemotePath path) {
            String[] parts = path.name().split("\\.", -1);
            expectWellFormed(parts.length == 2 && number(parts[0]) <= LONGEST.toSeconds());
            return new Period(number(parts[0]), number(parts[1]));
        }
    }

    private final Function<RemotePath, List<RemotePath>> children;
    private final List<Period> periods;
    private final Succession succession;
    private final long withdrawnUpTo;
    private @Nullable Map<Hash, List<Notice>> bySubject;

    /** {@code children} lists a directory of the tree, or nothing if there is none. Notices are read only when needed.
     * Those that a {@link Withdrawal} covers do not count, though their names stay until a later commit. */
    public Protection(Function<RemotePath, List<RemotePath>> children, long withdrawnUpTo) {
        this.children = children;
        this.withdrawnUpTo = withdrawnUpTo;
        List<RemotePath> names = children.apply(TOP);
        this.succession = Succession.of(names);
        this.periods = (names.contains(PERIODS) ? children.apply(PERIODS) : List.<RemotePath>of())
                .stream()
                        .map(Period::parse)
                        .sorted(Comparator.comparingLong(Period::since))
                        .toList();
    }

    public static boolean isReserved(RemotePath path) {
        return path.equals(TOP) || path.isBelow(TOP);
    }

    public Succession succession() {
        return succession;
    }

    public boolean isOn() {
        return seconds() > 0;
    }

    public long seconds() {
        return periods.stream().mapToLong(Period::seconds).max().orElse(0);
    }

    public List<Period> periods() {
        return periods;
    }

    /** How far ahead a client dates what it adds, since its commit takes time, and how far a blobber's clock may be off. */
    public static long slack(long period) {
        return Math.max(LEAST_SLACK, Math.min(MOST_SLACK, period / SLACK_SHARE));
    }

    /** Of a directory of the notices that were given together. */
    public boolean isWithdrawn(RemotePath batch) {
        return number(batch.name()) <= withdrawnUpTo;
    }

    public long withdrawnUpTo() {
        return withdrawnUpTo;
    }

    /** Oldest first. */
    public List<Notice> notices() {
        return bySubject().values().stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingLong(Notice::given).thenComparing(Notice::path))
                .toList();
    }

    public Optional<Notice> noticeOf(Hash subject, Hash content) {
        return noticeOf(subject, content, false);
    }

    public Optional<Notice> noticeOfReplacement(NodeId from, NodeId to) {
        return noticeOf(new Hash(from.hex()), new Hash(to.hex()), true);
    }

    /** The earliest, if there are several. */
    private Optional<Notice> noticeOf(Hash subject, Hash content, boolean ofSlot) {
        return bySubject().getOrDefault(subject, List.of()).stream()
                .filter(notice -> notice.content().equals(content) && notice.ofSlot() == ofSlot)
                .min(Comparator.comparingLong(Notice::given));
    }

    public Optional<Notice> noticeOf(AllocationId allocationId, ObjectRecord object) {
        return noticeOf(object.path().lookupHash(allocationId), object.actualFileHash());
    }

    public Optional<Notice> noticeOfCancel() {
        return noticeOf(Hash.NONE, Hash.NONE);
    }

    public long due(Notice notice) {
        return notice.given() + seconds();
    }

    /** No notice that was given after this time can have been acted on yet, under this period or a shorter one before it. */
    public long horizon(long now) {
        long horizon = Long.MIN_VALUE;
        long inForce = 0;
        for (int i = 0; i < periods.size(); i++) {
            inForce = Math.max(inForce, periods.get(i).seconds());
            long until =
                    i + 1 < periods.size() ? Math.min(now, periods.get(i + 1).since()) : now;
            horizon = Math.max(horizon, until - inForce);
        }
        return horizon;
    }

    public boolean allowsCancel(long now) {
        return !isOn() || isDue(noticeOfCancel(), now);
    }

    public void checkCanReplace(NodeId from, NodeId to, long now) {
        if (isOn() && !isDue(noticeOfReplacement(from, to), now)) {
            throw refusalOfReplacement(from, to);
        }
    }

    public ShardproofException refusalOfReplacement(NodeId from, NodeId to) {
        return refusal("a blobber cannot be replaced", noticeOfReplacement(from, to), "");
    }

    public ShardproofException refusalOfCancel() {
        return refusal("it cannot be cancelled", noticeOfCancel(), "");
    }

    public void checkCanRollBack() {
        ShardproofException.require(
                !isOn(), ErrorCode.PROTECTED, "the allocation is protected, so a recorded commit cannot be undone");
    }

    /** {@code advice} says how to give the notice, if there is none. */
    public ShardproofException refusal(String what, Optional<Notice> notice, String advice) {
        return new ShardproofException(
                ErrorCode.PROTECTED,
                "the allocation is protected, so " + what
                        + notice.map(given -> " before its notice is due, at " + Instant.ofEpochSecond(due(given))
                                        + "; do this again then")
                                .orElse(" without notice" + advice));
    }

    private boolean isDue(Optional<Notice> notice, long now) {
        return notice.filter(given -> due(given) <= now).isPresent();
    }

    static long number(String text) {
        expectWellFormed(text.matches("[1-9][0-9]{0,11}"));
        return Long.parseLong(text);
    }

    static void expectWellFormed(boolean condition) {
        ShardproofException.require(
                condition, ErrorCode.INVALID_PARAMETERS, TOP + " is reserved for the allocation's protection");
    }

    private synchronized Map<Hash, List<Notice>> bySubject() {
        if (bySubject == null) {
            bySubject = children.apply(NOTICES).stream()
                    .filter(batch -> !isWithdrawn(batch))
                    .flatMap(batch -> children.apply(batch).stream())
                    .map(Notice::parse)
                    .collect(Collectors.groupingBy(Notice::subject));
        }
        return bySubject;
    }
}
