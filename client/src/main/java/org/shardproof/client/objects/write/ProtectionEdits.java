package org.shardproof.client.objects.write;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.ObjectChange;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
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
    public static long date(NodeClients clients, Protection protection, int notices) {
        return Math.max(
                now(clients) + Protection.slack(protection.seconds()) + notices / NOTICES_PER_SECOND,
                protection.withdrawnUpTo() + 1);
    }

    /** The periods that are longer must have notices that are due. */
    public void setPeriod(Duration period) {
        commit(tree -> changesOfPeriod(tree.protection(), period.toSeconds()));
    }

    public List<ObjectChange> changesOfPeriod(Protection protection, long seconds) {
        List<ObjectChange> changes = new ArrayList<>();
        protection.periods().stream()
                .filter(longer -> longer.seconds() > seconds)
                .forEach(longer -> changes.add(new ObjectChange.Remove(longer.path(), false)));
        if (seconds > 0 && seconds != protection.seconds()) {
            long since = now(clients) + Protection.slack(Math.max(seconds, protection.seconds()));
            changes.add(new ObjectChange.Mkdir(new Protection.Period(seconds, since).path(), ""));
        }
        return changes;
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
                    date(clients, tree.protection(), some.size())));
        }
    }

    /** Unless the protection has it already. */
    public void giveNotice(Function<Protection, Optional<Notice>> given, LongFunction<Notice> dated) {
        commit(tree -> given.apply(tree.protection()).isPresent()
                ? List.of()
                : List.of(new ObjectChange.Mkdir(
                        dated.apply(date(clients, tree.protection(), 0)).path(), "")));
    }

    /**
     * Makes no commit, and withdraws what is given by now before it reads any record, so that a thief cannot hold it up. Returns
     * whether there were any notices.
     */
    public boolean withdrawAll() {
        Allocation before = objects.allocation();
        long now = clients.clock().instant().getEpochSecond();
        withdrawUpTo(now);
        List<Long> dates = objects.read(tree -> tree.childrenAt(Protection.NOTICES)).stream()
                .filter(batch -> batch.entries() > 0)
                .map(batch -> Long.parseLong(batch.path().name()))
                .filter(date -> date > Withdrawal.reachOf(before.withdrawal()))
                .toList();
        dates.stream().filter(date -> date > now).max(Long::compare).ifPresent(this::withdrawUpTo);
        return !dates.isEmpty();
    }

    /** {@code directory} is that of all notices, or of those with one date. Returns whether there were any. */
    public boolean remove(RemotePath directory) {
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

    /** Throws if the protection forbids the plan. Used or withdrawn notices that the commit has no room for stay, and cover nothing. */
    static List<ObjectChange> removalOfUsedNotices(CommitPlan plan, VerifiedTree tree, NodeClients clients) {
        Protection protection = tree.protection();
        protection.succession().checkAllows(plan.edit());
        CommitCheck check = new CommitCheck(plan.base().id(), protection, () -> now(clients), 0);
        int room =
                Math.max(0, Limits.ENTRIES_PER_COMMIT - plan.edit().displaced().size()) / 2;
        Set<RemotePath> used = check
                .checkRemoved(
                        plan.edit(),
                        ObjectRecord::actualFileHash,
                        ObjectRecord::equals,
                        (path, notice) -> refusal(protection, path, notice))
                .stream()
                .limit(room)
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
        gone.addAll(withdrawnBatches(plan, tree, room - used.size()));
        return gone.stream()
                .limit(Math.max(0, Limits.CHANGES_PER_COMMIT - plan.changes().size()))
                .<ObjectChange>map(path -> new ObjectChange.Remove(path, false))
                .toList();
    }

    /** As many as have {@code room} entries together. */
    private static List<RemotePath> withdrawnBatches(CommitPlan plan, VerifiedTree tree, long room) {
        List<RemotePath> batches = new ArrayList<>();
        if (tree.protection().withdrawnUpTo() > 0) {
            Set<ObjectRecord> displaced = Set.copyOf(plan.edit().displaced());
            long left = room;
            for (ObjectRecord batch : tree.childrenAt(Protection.NOTICES)) {
                if (tree.protection().isWithdrawn(batch.path())
                        && batch.entries() < left
                        && !displaced.contains(batch)) {
                    batches.add(batch.path());
                    left -= batch.entries() + 1;
                }
            }
        }
        return batches;
    }

    /** A blobber that does not answer gets it from the ledger. */
    private void withdrawUpTo(long time) {
        Allocation allocation = objects.allocation();
        Withdrawal withdrawal = Withdrawal.of(allocation.id(), time, clients.wallet());
        clients.ledger().withdraw(withdrawal);
        clients.parallel().each(allocation.blobberDetails(), slot -> {
            clients.blobber(allocation, slot).withdraw(withdrawal);
            return slot;
        });
    }

    private static ShardproofException refusal(Protection protection, RemotePath path, Optional<Notice> notice) {
        return Protection.isReserved(path)
                ? protection.refusal("its period cannot be shortened", notice, "")
                : protection.refusal(
                        path + " cannot be removed, moved or changed",
                        notice,
                        "; 'shardproof allocation notice' with that path, or a directory above it, gives it");
    }

    /** For changes that carry no data. {@code plan} gets the tree under the lock. */
    public void commit(Function<VerifiedTree, List<ObjectChange>> plan) {
        CommitAttempts.run(
                attempt -> new UploadSession(
                        clients.ledger().allocation(objects.allocation().id()), clients),
                (session, attempt) -> session.commit(objects, tree -> {
                    List<ObjectChange> changes = plan.apply(tree);
                    List<ObjectChange> forBlobbers = changes.stream()
                            .filter(change -> !(change instanceof ObjectChange.Touch))
                            .toList();
                    clients.parallel().drain(forBlobbers, AT_ONCE, session::stage);
                    return changes;
                }));
    }
}
