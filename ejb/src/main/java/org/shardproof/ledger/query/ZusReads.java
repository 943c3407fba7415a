package org.shardproof.ledger.query;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationRules;
import org.shardproof.core.books.Books;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.ProviderInfo;
import org.shardproof.core.ledger.reply.Replies;
import org.shardproof.core.ledger.reply.ZusReplies;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.BlobberSelector;
import org.shardproof.ledger.registry.NodeEntity;
import org.shardproof.ledger.wiring.Repositories;
import org.shardproof.ledger.wiring.Services;
import org.shardproof.node.NodeContext;
import org.shardproof.node.database.TransactionScope;

/** What only a Züs client asks of the ledger. */
public record ZusReads(NodeContext context, TransactionScope<Services> scope) {
    /** A part of a list. A Züs client takes a page of fewer than 20 for the last. */
    public record Page(int offset, long limit) {
        private static final int LARGEST = 20;

        public Page {
            limit = limit <= 0 ? LARGEST : Math.min(limit, LARGEST);
        }

        <T> Stream<T> of(Stream<T> all) {
            return all.skip(offset).limit(limit);
        }
    }

    public ZusReplies.Fees fees() {
        return ZusReplies.Fees.NONE;
    }

    public ZusReplies.Header header(long round) {
        RoundHeader header = stored().read(stored -> stored.chain().header(round));
        return new ZusReplies.Header(new Replies.Block(header.digest(), header));
    }

    /** Those that the ledger would choose now. Nothing is reserved. */
    public ZusReplies.BlobberIds blobbersFor(Input.NewAllocation request) {
        AllocationRules.checkSize(request.size());
        return new ZusReplies.BlobberIds(stored().read(stored -> {
            RoundHeader latest = stored.chain().header(stored.chain().height());
            Round round = new Round(
                    latest.round(),
                    latest.creationDate(),
                    latest.roundRandomSeed(),
                    latest.previousBlockHash(),
                    context.wallet(),
                    context.settings());
            return new BlobberSelector(stored.nodes(), stored.books(), round)
                    .forAllocation(AllocationId.of(latest.digest()), request, BlobberSelector.Inherited.NOTHING);
        }));
    }

    /** In the order of the URLs. */
    public ZusReplies.BlobberIds blobbersAt(List<String> urls) {
        Map<String, NodeId> byUrl = stored().read(stored -> registered(stored, Role.BLOBBER)
                .collect(Collectors.toMap(NodeEntity::url, NodeEntity::id, (a, b) -> a)));
        return new ZusReplies.BlobberIds(urls.stream()
                .map(url -> Optional.ofNullable(byUrl.get(url))
                        .orElseThrow(
                                () -> new ShardproofException(ErrorCode.NOT_FOUND, "no blobber has the URL " + url)))
                .toList());
    }

    public Replies.Providers blobbers(boolean onlyOnline, boolean onlyStakable, Page page) {
        return new Replies.Providers(stored().read(stored -> {
            long round = stored.chain().height();
            Stream<NodeEntity> nodes =
                    registered(stored, Role.BLOBBER).filter(node -> !onlyOnline || node.isOnline(round));
            return page.of(details(stored, nodes).filter(stakable(onlyStakable)))
                    .toList();
        }));
    }

    public ZusReplies.Validators validators(boolean onlyStakable) {
        return new ZusReplies.Validators(stored().read(stored -> details(stored, registered(stored, Role.VALIDATOR))
                .filter(stakable(onlyStakable))
                .map(ZusReplies.Validator::of)
                .toList()));
    }

    public ZusReplies.Stakes stakesOf(String walletId, Page page) {
        return new ZusReplies.Stakes(stored().read(stored -> {
            Stream<NodeEntity> nodes =
                    Stream.concat(registered(stored, Role.BLOBBER), registered(stored, Role.VALIDATOR));
            return page.of(details(stored, nodes)
                            .flatMap(node -> node.delegates().stream()
                                    .filter(stake -> stake.delegateId().equals(walletId))
                                    .map(stake -> Map.entry(node.id().hex(), List.of(ZusReplies.Delegate.of(stake))))))
                    .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        }));
    }

    /** Oldest first, and not yet redacted. */
    public List<Allocation> allocationsOf(String ownerId, Page page) {
        return scope.read(services -> {
            long round = services.height();
            return page.of(services.repositories().allocations().ownedBy(ownerId).stream())
                    .map(allocation -> services.allocationViews().of(allocation, round))
                    .toList();
        });
    }

    private TransactionScope<Repositories> stored() {
        return scope.map(Services::repositories);
    }

    private static Stream<NodeEntity> registered(Repositories stored, Role role) {
        return stored.nodes().all(role).stream().filter(NodeEntity::isRegistered);
    }

    private static Stream<ProviderInfo> details(Repositories stored, Stream<NodeEntity> nodes) {
        Books books = stored.books().view();
        return nodes.map(node -> node.details(books));
    }

    /** Whether another wallet could stake on the node, if that is asked for. */
    private static Predicate<ProviderInfo> stakable(boolean required) {
        return node -> !required
                || (node.admitted()
                        && node.delegates().size() < node.stakePoolSettings().numDelegates());
    }
}
