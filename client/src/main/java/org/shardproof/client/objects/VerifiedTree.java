package org.shardproof.client.objects;

import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.node.BlobberClient;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.ledger.protection.Protection;
import org.shardproof.core.ledger.protection.Withdrawal;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/**
 * One version of an allocation's tree, read from the ledger or a blobber. Each directory is hashed again and compared with its
 * parent's record, up to the version that the owner signed, so neither can add, hide or alter a file.
 *
 * <p>The holder of a ticket sees only what is shared, and has to take the ledger's word for the record at its top.
 */
public final class VerifiedTree {
    /** As {@link RecordSource#directory}. */
    interface Directories {
        DirectoryCache.Listing read(RemotePath path, Function<List<ObjectRecord>, DirectoryCache.Listing> verify);
    }

    private final Allocation allocation;
    private final Directories source;
    private final DirectoryCache cache;
    private final String scope;
    private final DirectoryCache.Listing top;
    private @Nullable Protection protection;

    /** Throws {@code CONFLICT} here or later if the records move on to a newer version while they are read. */
    public VerifiedTree(LedgerClient ledger, Allocation allocation) {
        this(
                allocation,
                (path, verify) -> verify.apply(unverifiedChildren(ledger, allocation, path)),
                new DirectoryCache());
    }

    /** From the records that one blobber keeps. */
    public VerifiedTree(BlobberClient blobber, Allocation allocation) {
        this(
                allocation,
                (path, verify) -> verify.apply(fetch(allocation, path, after -> blobber.objects(path, after))),
                new DirectoryCache());
    }

    VerifiedTree(Allocation allocation, Directories source, DirectoryCache cache) {
        this.allocation = allocation;
        this.source = source;
        this.cache = cache;
        this.scope = "allocation";
        AllocationVersion version = allocation.version();
        checkSigned(allocation, version);
        this.top = version.isEmpty()
                ? new DirectoryCache.Listing(fold(RemotePath.ROOT, "", List.of()), List.of())
                : cache.get(
                        RemotePath.ROOT,
                        version::describes,
                        () -> source.read(RemotePath.ROOT, children -> {
                            ObjectRecord root = fold(RemotePath.ROOT, "", children);
                            expect(version.describes(root), RemotePath.ROOT);
                            return new DirectoryCache.Listing(root, children);
                        }));
    }

    /** {@code root} is the ledger's record of what the ticket shares. */
    VerifiedTree(
            Allocation allocation, Directories source, DirectoryCache cache, AuthTicket shared, ObjectRecord root) {
        this.allocation = allocation;
        this.source = source;
        this.cache = cache;
        this.scope = "share";
        expect(
                root.path().check().lookupHash(shared.allocationId()).equals(shared.filePathHash())
                        && isWellFormed(root, allocation),
                root.path());
        this.top = new DirectoryCache.Listing(root, root.isDirectory() ? verifiedChildren(root) : List.of());
    }

    public static void checkSigned(Allocation allocation, AllocationVersion version) {
        ShardproofException.require(
                version.equals(AllocationVersion.initial(
                                allocation.id(), allocation.layout().slots()))
                        || (version.allocationId().equals(allocation.id())
                                && allocation.owner().signed(version)),
                ErrorCode.INVALID_SIGNATURE,
                "the ledger's version of the allocation is not signed by its owner");
    }

    public Allocation allocation() {
        return allocation;
    }

    /** The allocation's root, or what a ticket shares. */
    public ObjectRecord root() {
        return top.directory();
    }

    /** In path order. */
    public List<ObjectRecord> children(ObjectRecord directory) {
        return directory.path().equals(root().path()) ? top.children() : verifiedChildren(directory);
    }

    /** Empty if there is no such directory. */
    public List<ObjectRecord> childrenAt(RemotePath directory) {
        return find(directory)
                .filter(ObjectRecord::isDirectory)
                .map(this::children)
                .orElse(List.of());
    }

    /** For the owner, who sees all of the tree. */
    public synchronized Protection protection() {
        if (protection == null) {
            protection = new Protection(
                    directory -> childrenAt(directory).stream()
                            .map(ObjectRecord::path)
                            .toList(),
                    Withdrawal.reachOf(allocation.withdrawal()));
        }
        return protection;
    }

    /** The notice that has been given of an object, if any. */
    public Optional<Notice> noticeOf(ObjectRecord object) {
        return protection().isOn() ? protection().noticeOf(allocation.id(), object) : Optional.empty();
    }

    /** Paths start from {@link #root}. */
    public Optional<ObjectRecord> find(RemotePath path) {
        if (path.isRoot()) {
            return Optional.of(root());
        }
        return find(path.parent()).filter(ObjectRecord::isDirectory).flatMap(parent -> {
            RemotePath wanted = parent.path().child(path.name());
            return children(parent).stream()
                    .filter(child -> child.path().equals(wanted))
                    .findFirst();
        });
    }

    public ObjectRecord require(RemotePath path) {
        return find(path)
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND, "no such file or directory in the " + scope + ": " + path));
    }

    /** Visits a record and all below it, parents first. */
    public void walk(ObjectRecord start, Consumer<ObjectRecord> visitor) {
        visitor.accept(start);
        if (start.isDirectory() && start.entries() > 0) {
            children(start).forEach(child -> walk(child, visitor));
        }
    }

    public TreeEditor<ObjectRecord> editor(Function<RemotePath, String> newId) {
        return new TreeEditor<>(root(), this::children, this::fold, newId);
    }

    /** Keeps the directories that an edit of this tree has made, so that a writer need not read back its own commit. */
    public void remember(List<ObjectRecord> written, TreeEditor<ObjectRecord> editor) {
        written.stream()
                .filter(ObjectRecord::isDirectory)
                .forEach(directory -> cache.put(new DirectoryCache.Listing(directory, editor.children(directory))));
    }

    private List<ObjectRecord> verifiedChildren(ObjectRecord directory) {
        return cache.get(
                        directory.path(),
                        directory::equals,
                        () -> source.read(directory.path(), children -> {
                            expect(
                                    fold(directory.path(), directory.fileId(), children)
                                            .succeeding(directory)
                                            .equals(directory),
                                    directory.path());
                            return new DirectoryCache.Listing(directory, children);
                        }))
                .children();
    }

    private ObjectRecord fold(RemotePath path, String fileId, List<ObjectRecord> children) {
        return ObjectRecord.directory(
                allocation.id(), allocation.layout().slots(), allocation.hasPrimary(), path, fileId, children);
    }

    /**
     * A directory's records in path order, as they come from the ledger. Commits may land between its pages, and the caller
     * has to check what it makes of them against a signed version.
     */
    public static List<ObjectRecord> unverifiedChildren(
            LedgerClient ledger, Allocation allocation, RemotePath directory) {
        return fetch(allocation, directory, after -> ledger.objects(allocation.id(), directory, after, ""));
    }

    /** The same from any node. {@code pages} gives the page after a lookup hash. */
    public static List<ObjectRecord> fetch(
            Allocation allocation, RemotePath directory, Function<String, Replies.ObjectPage> pages) {
        TreeMap<RemotePath, ObjectRecord> children = new TreeMap<>();
        String after = "";
        do {
            Replies.ObjectPage page = pages.apply(after);
            for (ObjectRecord child : page.objects()) {
                expect(
                        child.path().check().parent().equals(directory)
                                && FileIds.isWellFormed(child.fileId())
                                && isWellFormed(child, allocation)
                                && children.put(child.path(), child) == null,
                        directory);
            }
            after = page.next();
            expect(
                    children.size() <= Limits.DIRECTORY_ENTRIES
                            && (after.isEmpty() || !page.objects().isEmpty()),
                    directory);
        } while (!after.isEmpty());
        return List.copyOf(children.values());
    }

    private static boolean isWellFormed(ObjectRecord record, Allocation allocation) {
        int slots = allocation.layout().slots();
        ObjectRecord.Whole whole = record.whole();
        if ((whole != null) != allocation.hasPrimary()) {
            return false;
        }
        return record.isDirectory()
                ? record.hashes().size() == slots
                        && record.seals().size() == slots
                        && Stream.of(
                                        record.hashes(),
                                        record.seals(),
                                        List.of(record.attributesHash()),
                                        whole == null
                                                ? List.<Hash>of()
                                                : List.of(whole.hash(), whole.seal(), whole.fileMetaHash()))
                                .flatMap(List::stream)
                                .allMatch(Hash::isWellFormed)
                : record.shards().size() == slots && record.equals(record.relocated(record.path(), record.fileId()));
    }

    private static void expect(boolean condition, RemotePath directory) {
        if (!condition) {
            throw new TreeChangedException(directory);
        }
    }
}
