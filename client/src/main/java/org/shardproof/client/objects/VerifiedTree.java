package org.shardproof.client.objects;

import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.client.node.LedgerClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.tree.FileIds;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.TreeEditor;

/**
 * One version of an allocation's tree, read from the ledger. Each directory is hashed again and compared with its
 * parent's record, up to the version that the owner signed, so the ledger cannot add, hide or alter a file.
 *
 * <p>The holder of a ticket sees only what is shared, and has to take the ledger's word for the record at its top.
 */
public final class VerifiedTree {
    private final LedgerClient ledger;
    private final Allocation allocation;
    private final String ticket;
    private final List<ObjectRecord> top;
    private final ObjectRecord root;

    /** Throws {@code CONFLICT} here or later if the records move on to a newer version while they are read. */
    public VerifiedTree(LedgerClient ledger, Allocation allocation) {
        this.ledger = ledger;
        this.allocation = allocation;
        this.ticket = "";
        AllocationVersion version = allocation.version();
        checkSigned(allocation, version);
        this.top = version.isEmpty() ? List.of() : fetch(RemotePath.ROOT);
        this.root = fold(RemotePath.ROOT, "", top);
        expect(version.isEmpty() || version.describes(root), RemotePath.ROOT);
    }

    public VerifiedTree(LedgerClient ledger, Allocation allocation, AuthTicket shared) {
        this.ledger = ledger;
        this.allocation = allocation;
        this.ticket = shared.encoded();
        this.root = ledger.sharedObject(shared);
        expect(
                root.path().check().lookupHash(allocation.id()).equals(shared.filePathHash())
                        && isWellFormed(root, allocation),
                root.path());
        this.top = root.isDirectory() ? verifiedChildren(root) : List.of();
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
        return root;
    }

    /** In path order. */
    public List<ObjectRecord> children(ObjectRecord directory) {
        return directory.path().equals(root.path()) ? top : verifiedChildren(directory);
    }

    /** Paths start from {@link #root}. */
    public ObjectRecord require(RemotePath path) {
        ObjectRecord found = root;
        for (String name :
                path.isRoot() ? new String[0] : path.text().substring(1).split("/", -1)) {
            RemotePath next = found.path().child(name);
            found = (found.isDirectory() ? children(found).stream() : Stream.<ObjectRecord>empty())
                    .filter(child -> child.path().equals(next))
                    .findFirst()
                    .orElseThrow(() -> new ShardproofException(
                            ErrorCode.NOT_FOUND,
                            "no such file or directory in the " + (ticket.isEmpty() ? "allocation" : "share") + ": "
                                    + path));
        }
        return found;
    }

    /** Visits a record and all below it, parents first. */
    public void walk(ObjectRecord start, Consumer<ObjectRecord> visitor) {
        visitor.accept(start);
        if (start.isDirectory() && start.entries() > 0) {
            children(start).forEach(child -> walk(child, visitor));
        }
    }

    public TreeEditor<ObjectRecord> editor(Function<RemotePath, String> newId) {
        return new TreeEditor<>(root, this::children, this::fold, newId);
    }

    private List<ObjectRecord> verifiedChildren(ObjectRecord directory) {
        List<ObjectRecord> children = fetch(directory.path());
        expect(
                fold(directory.path(), directory.fileId(), children)
                        .succeeding(directory)
                        .equals(directory),
                directory.path());
        return children;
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
        return fetch(ledger, allocation, directory, "");
    }

    private List<ObjectRecord> fetch(RemotePath directory) {
        return fetch(ledger, allocation, directory, ticket);
    }

    private static List<ObjectRecord> fetch(
            LedgerClient ledger, Allocation allocation, RemotePath directory, String ticket) {
        TreeMap<RemotePath, ObjectRecord> children = new TreeMap<>();
        String after = "";
        do {
            Replies.ObjectPage page = ledger.objects(allocation.id(), directory, after, ticket);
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
            throw new ShardproofException(
                    ErrorCode.CONFLICT,
                    "the ledger's records of " + directory + " changed, or are not the ones that the owner signed");
        }
    }
}
