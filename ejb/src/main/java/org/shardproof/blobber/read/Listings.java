package org.shardproof.blobber.read;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.blobber.access.ReadAuthorizer;
import org.shardproof.blobber.slot.LocalSlots;
import org.shardproof.blobber.slot.SlotTerms;
import org.shardproof.blobber.tree.StoredTree;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.blobber.ListedEntry;
import org.shardproof.core.blobber.PagedRef;
import org.shardproof.core.blobber.RefsQuery;
import org.shardproof.core.blobber.ZusBlobberReplies;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.tree.RemotePath;

/**
 * Serves the tree: single entries, pages and subtrees. A reply that can be large is measured first, and {@code reserve} gets
 * its length. That may wait for heap, so it is called outside a transaction.
 */
public final class Listings {
    private static final int LIST_PAGE = 100;

    /** A tree is built whole in memory. This leaves room for the largest directory and those on the way to it. */
    private static final int TREE_ENTRIES = Limits.DIRECTORY_ENTRIES + Limits.ENTRIES_PER_COMMIT;

    private final LocalSlots localSlots;

    public Listings(LocalSlots localSlots) {
        this.localSlots = localSlots;
    }

    public ListedEntry meta(ReadAuthorizer.Access access, Hash lookupHash) {
        return view(access, view -> view.require(lookupHash).listed());
    }

    /** A limit of 0 or less means all children. */
    public BlobberReplies.Listing list(
            ReadAuthorizer.Access access,
            Hash lookupHash,
            boolean withChildren,
            long offset,
            long limit,
            LongConsumer reserve) {
        ShardproofException.require(offset >= 0, ErrorCode.INVALID_PARAMETERS, "offset cannot be negative");
        int first = (int) Math.min(offset, Limits.DIRECTORY_ENTRIES);
        int count = limit <= 0 ? Limits.DIRECTORY_ENTRIES : (int) Math.min(limit, LIST_PAGE);
        if (withChildren) {
            reserve.accept(view(
                    access,
                    view -> view.tree()
                            .lengthOfChildren(view.require(lookupHash).ref(), first, count)));
        }
        return view(access, view -> {
            TreeView.Shown found = view.require(lookupHash);
            List<TreeView.Shown> children = withChildren ? view.children(found, first, count) : List.of();
            return new BlobberReplies.Listing(
                    view.allocationRoot(),
                    found.listed(),
                    children.stream().map(TreeView.Shown::listed).toList());
        });
    }

    public BlobberReplies.Refs refs(ReadAuthorizer.Access access, Hash lookupHash, RefsQuery query) {
        return view(access, view -> {
            StoredTree.Page page =
                    view.tree().below(view.require(lookupHash).ref().path(), query);
            List<PagedRef> refs = paged(view, page.rows());
            Optional<PagedRef> last = refs.stream().reduce((earlier, later) -> later);
            return new BlobberReplies.Refs(
                    Limits.ceilDiv(page.remaining(), query.pageLimit()),
                    last.map(PagedRef::path).orElse(query.offsetPath()),
                    last.map(PagedRef::updatedAt).orElse(query.offsetDate()),
                    refs,
                    view.latestMarker());
        });
    }

    /** What was added or changed after a Unix time, newest first. */
    public ZusBlobberReplies.RecentRefs recent(SlotTerms terms, long after, int offset, long limit) {
        List<PagedRef> refs = view(
                asOwner(terms), view -> paged(view, view.tree().changedAfter(after, offset, RefsQuery.pageOf(limit))));
        return new ZusBlobberReplies.RecentRefs((long) offset + refs.size(), refs);
    }

    public ZusBlobberReplies.FileStats stats(SlotTerms terms, Hash lookupHash) {
        return ZusBlobberReplies.FileStats.of(meta(asOwner(terms), lookupHash));
    }

    /** The root, with the children of each of the paths and of their ancestors. */
    public BlobberReplies.MarkedTree referencePath(SlotTerms terms, List<RemotePath> paths, LongConsumer reserve) {
        ShardproofException.require(
                paths.size() <= Limits.CHANGES_PER_COMMIT,
                ErrorCode.LIMIT_EXCEEDED,
                "at most " + Limits.CHANGES_PER_COMMIT + " paths can be asked for at once");
        Set<RemotePath> opened = paths.stream()
                .flatMap(path -> Stream.iterate(path.check(), at -> !at.isEmpty(), RemotePath::parent))
                .collect(Collectors.toSet());
        reserve.accept(view(
                asOwner(terms),
                view -> opened.stream()
                        .flatMap(path -> view.tree().at(path).stream())
                        .mapToLong(entry -> view.tree().lengthOfChildren(entry.ref(), 0, Limits.DIRECTORY_ENTRIES))
                        .sum()));
        return tree(terms, RemotePath.ROOT, opened::contains);
    }

    public BlobberReplies.MarkedTree objectTree(SlotTerms terms, RemotePath path, LongConsumer reserve) {
        reserve.accept(view(asOwner(terms), view -> view.tree().lengthBelow(path.check(), TREE_ENTRIES)));
        return tree(terms, path, any -> true);
    }

    private BlobberReplies.MarkedTree tree(SlotTerms terms, RemotePath top, Predicate<RemotePath> opened) {
        return view(asOwner(terms), view -> {
            BlobberReplies.Tree tree = unfold(view, view.require(terms.lookupHash(top)), opened, new AtomicInteger());
            return new BlobberReplies.MarkedTree(
                    tree.metaData(), tree.list(), view.latestMarker(), BlobberReplies.VERSION);
        });
    }

    private static BlobberReplies.Tree unfold(
            TreeView view, TreeView.Shown node, Predicate<RemotePath> opened, AtomicInteger shown) {
        List<TreeView.Shown> children =
                opened.test(node.ref().path()) ? view.children(node, 0, Limits.DIRECTORY_ENTRIES) : List.of();
        ShardproofException.require(
                shown.addAndGet(children.size()) <= TREE_ENTRIES,
                ErrorCode.LIMIT_EXCEEDED,
                "a tree has at most " + TREE_ENTRIES + " entries; page through file/refs");
        return new BlobberReplies.Tree(
                node.listed(),
                children.stream()
                        .map(child -> unfold(view, child, opened, shown))
                        .toList());
    }

    private static List<PagedRef> paged(TreeView view, List<StoredTree.Row> rows) {
        Hash root = view.allocationRoot();
        return rows.stream()
                .map(row -> PagedRef.of(row.id(), root, view.show(row, true).listed()))
                .toList();
    }

    private static ReadAuthorizer.Access asOwner(SlotTerms terms) {
        return new ReadAuthorizer.Access(terms, terms.owner().id(), null, false);
    }

    private <T> T view(ReadAuthorizer.Access access, Function<TreeView, T> reading) {
        return localSlots.read(access.terms().allocationId(), local -> reading.apply(new TreeView(access, local)));
    }
}
