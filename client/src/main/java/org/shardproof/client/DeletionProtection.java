package org.shardproof.client;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * How much notice an allocation's nodes need before they remove or replace anything of it, even for its owner's key. What they
 * refuse fails with {@code PROTECTED}. A volume's prunes give their own notices.
 */
public final class DeletionProtection {
    /** The period is paid for with this much to spare, since setting it takes a moment. */
    private static final Duration SPARE = Duration.ofHours(1);

    /**
     * The notices that were given together.
     *
     * @param objects how many files, packs and names of versions they are of
     * @param replace whether one is of a blobber that is to lose its slot
     * @param paths those of the files, in a plain allocation
     */
    public record Notices(
            long id,
            Instant due,
            long objects,
            long bytes,
            boolean cancel,
            boolean shorten,
            boolean replace,
            List<String> paths) {}

    private final AllocationAccess access;

    DeletionProtection(AllocationAccess access) {
        this.access = access;
    }

    /** Zero if there is no protection. */
    public Duration period() {
        return Duration.ofSeconds(
                run(edits -> edits.objects().read(VerifiedTree::protection).seconds()));
    }

    /**
     * A longer period holds at once, and the allocation is extended to last at least that long. For a shorter one, or zero, the first
     * call gives notice and fails. The same call succeeds once that is due.
     */
    public void setPeriod(Duration period) {
        ShardproofException.require(
                !period.isNegative()
                        && period.compareTo(Protection.LONGEST) <= 0
                        && (period.isZero() || period.toSeconds() > 0),
                ErrorCode.INVALID_PARAMETERS,
                "a protection's period is from a second to " + Protection.LONGEST.toDays() + " days, or 0s for none");
        Duration before = period();
        if (period.compareTo(before) > 0) {
            prepare(period);
        }
        run(edits -> {
            edits.giveNotice(edits.objects()
                    .read(tree -> tree.protection().periods().stream()
                            .filter(longer -> longer.seconds() > period.toSeconds())
                            .map(longer -> tree.require(longer.path()))
                            .toList()));
            if (before.isZero()) {
                edits.remove(Protection.NOTICES);
            }
            edits.setPeriod(period);
            return true;
        });
    }

    /** For a plain allocation: gives notice of the file, or of all files below the directory. Returns when the last is due. */
    public Instant giveNotice(String remote) {
        RemotePath path = RemotePath.parse(remote).check();
        return run(edits -> {
            ShardproofException.require(
                    !edits.objects().allocation().isEncrypted(),
                    ErrorCode.INVALID_OPERATION,
                    "a volume's files can be removed at once, since history keeps them; 'shardproof prune' gives notice of that");
            List<ObjectRecord> files = edits.objects().read(tree -> filesAt(tree, path));
            edits.giveNotice(files);
            return edits.objects()
                    .readLatest(tree -> Instant.ofEpochSecond(files.stream()
                            .flatMap(file -> tree.noticeOf(file).stream())
                            .mapToLong(tree.protection()::due)
                            .max()
                            .orElse(0)));
        });
    }

    /** Oldest first. In a plain allocation it reads every directory, to name the files. */
    public List<Notices> notices() {
        return run(edits -> edits.objects().read(DeletionProtection::noticesIn));
    }

    /** Returns whether there were any. It takes no lock, room or credits, so nobody else with the key can keep it from working. */
    public boolean withdrawAll() {
        return run(ProtectionEdits::withdrawAll);
    }

    /** This is a write, unlike {@link #withdrawAll}. */
    public void withdraw(long id) {
        ShardproofException.require(
                run(edits -> edits.remove(Protection.NOTICES.child(Long.toString(id)))),
                ErrorCode.NOT_FOUND,
                "there is no notice " + id + "; 'shardproof allocation notices' lists them");
    }

    /** Unless that is given already. Returns the refusal that says when it is due. */
    ShardproofException giveNoticeOfCancel() {
        return run(edits -> {
            edits.giveNotice(Protection::noticeOfCancel, Notice::ofCancel);
            return edits.objects().readLatest(tree -> tree.protection().refusalOfCancel());
        });
    }

    /** The same for a blobber that is to be replaced. */
    ShardproofException giveNoticeOfReplacement(NodeId from, NodeId to) {
        return run(edits -> {
            edits.giveNotice(
                    protection -> protection.noticeOfReplacement(from, to),
                    date -> Notice.ofReplacement(date, from, to));
            return edits.objects().readLatest(tree -> tree.protection().refusalOfReplacement(from, to));
        });
    }

    /** Once what they are of has been done, or called off. */
    void removeNotices(Predicate<Notice> which) {
        run(edits -> {
            edits.objects().read(tree -> tree.protection().notices()).stream()
                    .filter(which)
                    .forEach(notice -> edits.remove(notice.path()));
            return true;
        });
    }

    private void prepare(Duration period) {
        payFor(period);
        if (access.allocation().isEncrypted()) {
            access.withVolume(volume -> {
                volume.mark();
                return true;
            });
        }
    }

    void payFor(Duration period) {
        Allocation allocation = access.allocation();
        allocation.checkNotCancelled();
        long lacking = period.plus(SPARE).toSeconds()
                - Math.max(0, allocation.funding().expirationDate() - ProtectionEdits.now(access.clients()));
        if (lacking > 0) {
            access.clients().ledger().execute(new Input.UpdateAllocation(access.id(), null, lacking, null));
        }
    }

    private static List<ObjectRecord> filesAt(VerifiedTree tree, RemotePath path) {
        ShardproofException.require(
                tree.protection().isOn(),
                ErrorCode.INVALID_OPERATION,
                "the allocation is not protected, so it needs no notice");
        List<ObjectRecord> files = new ArrayList<>();
        tree.walk(tree.require(path), record -> {
            if (CommitCheck.needsNotice(record) && !Protection.isReserved(record.path())) {
                files.add(record);
            }
        });
        ShardproofException.require(
                !files.isEmpty(),
                ErrorCode.INVALID_OPERATION,
                "there is no file below " + path + ", so it needs no notice");
        return files;
    }

    private static List<Notices> noticesIn(VerifiedTree tree) {
        Protection protection = tree.protection();
        List<Notice> all = protection.isOn() ? protection.notices() : List.of();
        AllocationId id = tree.allocation().id();
        Set<Hash> periods = protection.periods().stream()
                .map(period -> period.path().lookupHash(id))
                .collect(Collectors.toSet());
        boolean plain = !tree.allocation().isEncrypted();
        Map<Hash, ObjectRecord> files = new HashMap<>();
        if (plain && !all.isEmpty()) {
            tree.walk(
                    tree.root(),
                    record -> tree.noticeOf(record).ifPresent(notice -> files.put(notice.subject(), record)));
        }
        List<Notices> result = new ArrayList<>();
        all.stream()
                .filter(notice -> !plain
                        || !notice.isOfObject()
                        || Optional.ofNullable(files.get(notice.subject()))
                                .filter(file -> notice.isOf(id, file))
                                .isPresent())
                .collect(Collectors.groupingBy(Notice::given, TreeMap::new, Collectors.toList()))
                .forEach((given, together) -> {
                    List<Notice> ofObjects = together.stream()
                            .filter(notice -> notice.isOfObject() && !periods.contains(notice.subject()))
                            .toList();
                    result.add(new Notices(
                            given,
                            Instant.ofEpochSecond(protection.due(together.get(0))),
                            ofObjects.size(),
                            ofObjects.stream().mapToLong(Notice::bytes).sum(),
                            together.stream().anyMatch(Notice::isOfCancel),
                            together.stream().anyMatch(notice -> periods.contains(notice.subject())),
                            together.stream().anyMatch(Notice::ofSlot),
                            ofObjects.stream()
                                    .flatMap(notice -> Stream.ofNullable(files.get(notice.subject())))
                                    .map(file -> file.path().text())
                                    .sorted()
                                    .toList()));
                });
        return result;
    }

    private <T> T run(Function<ProtectionEdits, T> work) {
        try (ReadSession session = access.openAsItIs(access.allocation())) {
            return work.apply(new ProtectionEdits(session.objects(), session.clients()));
        }
    }
}
