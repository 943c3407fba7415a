package org.shardproof.client.objects.write;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/** The commits that change an allocation's protection, and give or withdraw its notices. */
public record ProtectionEdits(ObjectTree objects, NodeClients clients) {
    static final int AT_ONCE = 4;

    private static final int NOTICES_PER_COMMIT = 500;

    /** Each notice is a request to every blobber. */
    private static final int NOTICES_PER_SECOND = 10;

    /** By the ledger's clock, which decides when a notice is due. */
    public static long now(NodeClients clients) {
        return clients.ledger().chain().account(clients.wallet().id()).time();
    }

    /** The date for what a commit adds now, with so many notices. It must not have passed when the ledger records the commit. */
    public static long date(NodeClients clients, long period, int notices) {
        return now(clients) + Protection.slack(period) + notices / NOTICES_PER_SECOND;
    }

    /** The periods that are longer must have notices that are due. */
    public void setPeriod(Duration period) {
        long seconds = period.toSeconds();
        commit(tree -> {
            Protection protection = tree.protection();
            List<ObjectChange> changes = new ArrayList<>();
            protection.periods().stream()
                    .filter(longer -> longer.seconds() > seconds)
                    .forEach(longer -> changes.add(new ObjectChange.Remove(longer.path(), false)));
            if (seconds > 0 && seconds != protection.seconds()) {
                long since = date(clients, Math.max(seconds, protection.seconds()), 0);
                changes.add(new ObjectChange.Mkdir(new Protection.Period(seconds, since).path(), ""));
            }
            return changes;
        });
    }

    /** For those of the objects that have none. */
    public void giveNotice(List<ObjectRecord> subjects) {
        for (int at = 0; at < subjects.size(); at += NOTICES_PER_COMMIT) {
            List<ObjectRecord> some = subjects.subList(at, Math.min(subjects.size(), at + NOTICES_PER_COMMIT));
            commit(tree -> notices(
                    tree,
                    some.stream()
                            .flatMap(object -> tree.find(object.path()).stream())
                            .filter(object -> tree.noticeOf(object).isEmpty())
                            .toList(),
                    date(clients, tree.protection().seconds(), some.size())));
        }
    }

    public void giveNoticeOfCancel() {
        commit(tree -> tree.protection().noticeOfCancel().isPresent()
                ? List.of()
                : List.of(new ObjectChange.Mkdir(
                        Notice.ofCancel(date(clients, tree.protection().seconds(), 0))
                                .path(),
                        "")));
    }

    /** {@code directory} is that of all notices, or of those with one date. Returns whether there were any. */
    public boolean withdraw(RemotePath directory) {
        List<PathEdits.Step> steps = objects.readLatest(tree -> PathEdits.removeAll(tree, List.of(directory)));
        return !steps.isEmpty()
                && new PathEdits(objects.allocation().id(), clients).run(steps).commits() > 0;
    }

    public static List<ObjectChange> notices(VerifiedTree tree, List<ObjectRecord> subjects, long date) {
        return subjects.stream()
                .<ObjectChange>map(object -> new ObjectChange.Mkdir(
                        Notice.of(date, tree.allocation().id(), object).path(), ""))
                .toList();
    }

    /** Throws if the protection forbids the plan. Notices that the commit has no room for stay, and cover nothing. */
    static List<ObjectChange> removalOfUsedNotices(CommitPlan plan, VerifiedTree tree, NodeClients clients) {
        Protection protection = tree.protection();
        CommitCheck check = new CommitCheck(plan.base().id(), protection, () -> now(clients), 0);
        Set<RemotePath> used = check
                .checkRemoved(
                        plan.edit(),
                        ObjectRecord::actualFileHash,
                        ObjectRecord::equals,
                        (path, notice) -> refusal(protection, path, notice))
                .stream()
                .limit(Math.max(
                                0,
                                Limits.ENTRIES_PER_COMMIT
                                        - plan.edit().displaced().size())
                        / 2)
                .map(Notice::path)
                .collect(Collectors.toSet());
        List<RemotePath> gone = new ArrayList<>();
        used.stream()
                .sorted()
                .collect(Collectors.groupingBy(RemotePath::parent, TreeMap::new, Collectors.toList()))
                .forEach((date, notices) -> {
                    boolean all = tree.childrenAt(date).size() == notices.size()
                            && plan.edit().written().stream()
                                    .noneMatch(added -> added.path().isBelow(date));
                    gone.addAll(all ? List.of(date) : notices);
                });
        return gone.stream()
                .limit(Math.max(0, Limits.CHANGES_PER_COMMIT - plan.changes().size()))
                .<ObjectChange>map(path -> new ObjectChange.Remove(path, false))
                .toList();
    }

    private static ShardproofException refusal(Protection protection, RemotePath path, Optional<Notice> notice) {
        return Protection.isReserved(path)
                ? protection.refusal("its period cannot be shortened", notice, "")
                : protection.refusal(
                        path + " cannot be removed, moved or changed",
                        notice,
                        "; 'shardproof allocation notice' with that path, or a directory above it, gives it");
    }

    private void commit(Function<VerifiedTree, List<ObjectChange>> plan) {
        CommitAttempts.run(
                attempt -> new UploadSession(
                        clients.ledger().allocation(objects.allocation().id()), clients),
                (session, attempt) -> session.commit(objects, tree -> {
                    List<ObjectChange> changes = plan.apply(tree);
                    clients.parallel().drain(changes, AT_ONCE, session::stage);
                    return changes;
                }));
    }
}
