package org.shardproof.ledger.registry;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.books.AllocationAccount;
import org.shardproof.core.books.Books;
import org.shardproof.core.books.ProviderAccount;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.node.PriceRange;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;

/** Chooses the blobbers for an allocation's slots. */
public final class BlobberSelector {
    /** A slot that is to move. {@code taking} counts the holder's other slots that each blobber has been given. */
    public record SlotToMove(
            AllocationId allocationId,
            NodeId holderId,
            List<NodeEntity> others,
            NodeId lastTarget,
            Map<NodeId, Long> taking,
            Predicate<NodeEntity> suitable) {}

    /** What a recode keeps of its owner's choices, unless it names blobbers. {@code primary} is null if there is none. */
    public record Inherited(@Nullable NodeId primary, List<NodeId> unwanted) {
        public static final Inherited NOTHING = new Inherited(null, List.of());
    }

    private record Candidate(NodeEntity node, ProviderAccount provider) {
        /** In tens of per cent, so that a rare failure does not outweigh price. */
        long failureRate() {
            return 10
                    * provider.failures()
                    / Math.max(1, provider.failures() + provider.stats().numSuccessChallenges());
        }
    }

    /** A larger network is not read whole: the choice is among so many blobbers, drawn at random. */
    private static final int CONSIDERED = 100;

    private static final Comparator<Candidate> BEST_OFFER = Comparator.comparingLong(Candidate::failureRate)
            .thenComparingLong(candidate -> candidate.provider().writePrice())
            .thenComparingLong(candidate -> -candidate.provider().freeBytes());

    private final Round round;
    private final Books books;
    private final NodeRepository nodes;
    private @Nullable List<NodeEntity> considered;

    public BlobberSelector(NodeRepository nodes, BookRepository books, Round round) {
        this.round = round;
        this.books = books.view();
        this.nodes = nodes;
    }

    /** The blobbers that this round looks at for repairs. The next looks at others. */
    public List<NodeEntity> considered() {
        if (considered == null) {
            considered = nodes.blobbersIn(round.window("repairs", CONSIDERED));
        }
        return considered;
    }

    /**
     * The first of the named blobbers that qualify, passing over those that would crowd a domain; without names, the best, spread over failure domains. A primary is
     * chosen first, since it needs the most room, and comes last in the result. What would not outlast the loss of one
     * domain is refused, unless the request allows it.
     */
    public List<NodeId> forAllocation(AllocationId allocationId, Input.NewAllocation request, Inherited inherited) {
        if (!request.blobbers().isEmpty()) {
            return among(named(request.blobbers()), allocationId, request, Inherited.NOTHING);
        }
        for (int limit = CONSIDERED; ; limit *= 4) {
            List<NodeEntity> some = nodes.blobbersIn(round.window(allocationId.hex(), limit));
            try {
                return among(some, allocationId, request, inherited);
            } catch (ShardproofException e) {
                if (e.code() != ErrorCode.TOO_FEW_BLOBBERS || some.size() < limit) {
                    throw e;
                }
            }
        }
    }

    private List<NodeId> among(
            List<NodeEntity> blobbers, AllocationId allocationId, Input.NewAllocation request, Inherited inherited) {
        Layout layout = request.layout();
        long slotBytes = layout.shardSize(request.size());
        List<NodeEntity> offered = new ArrayList<>(blobbers);
        boolean fewer = offered.removeIf(node -> inherited.unwanted().contains(node.id()));
        NodeId kept = inherited.primary();
        List<NodeEntity> primary = request.primary()
                ? choose(
                        allocationId,
                        request,
                        kept == null ? offered : List.of(nodes.require(kept)),
                        List.of(),
                        1,
                        slotBytes * layout.data(),
                        kept == null
                                ? "the primary needs a blobber"
                                : "the primary stays on its blobber unless --blobbers names another first")
                : List.of();
        offered.removeAll(primary);
        List<NodeEntity> others = choose(
                allocationId,
                request,
                offered,
                primary,
                layout.slots(),
                slotBytes,
                layout + " needs " + layout.slots() + " blobbers" + (request.primary() ? " beside the primary" : "")
                        + (fewer ? " that you have not replaced" : ""));
        Holders holders = new Holders(layout.data(), others, primary.isEmpty() ? null : primary.get(0));
        if (holders.haveSinglePointOfFailure() && !request.allowSameMachine()) {
            throw new ShardproofException(
                    ErrorCode.TOO_FEW_BLOBBERS,
                    layout + " would have " + holders.domains().weakest()
                            + ", so the loss of that one machine would lose every file; it needs blobbers with room in "
                            + (request.primary() ? 2 : Limits.ceilDiv(layout.slots(), layout.parity()))
                            + " failure domains, with at most " + layout.parity() + " slots "
                            + (request.primary() ? "beside the primary" : "in each")
                            + ". Add machines, choose more parity, or accept the risk with --allow-same-machine");
        }
        return Stream.concat(others.stream(), primary.stream())
                .map(NodeEntity::id)
                .toList();
    }

    /**
     * A new holder for one slot. No failure domain gets more slots than the allocation can lose, if that can be helped. Then
     * the holder's slots are spread evenly, over no more blobbers than the setting allows. {@code promised} gives the bytes of
     * the rebuilds that a blobber is at already.
     */
    public Optional<NodeEntity> forRepair(SlotToMove move, ToLongFunction<NodeId> promised) {
        AllocationAccount account = books.allocation(move.allocationId());
        Allocation.Funding funding = account.funding(0);
        long bytes = account.requireSlot(move.holderId()).reserved();
        List<NodeEntity> fit = Stream.concat(
                        considered().stream(),
                        move.taking().keySet().stream()
                                .sorted(Comparator.comparing(NodeId::hex))
                                .map(nodes::require))
                .distinct()
                .filter(move.suitable())
                .filter(node ->
                        !node.id().equals(move.holderId()) && !move.others().contains(node))
                .filter(node -> whyUnfit(
                                node,
                                bytes + promised.applyAsLong(node.id()),
                                funding.readPriceRange(),
                                funding.writePriceRange())
                        .isEmpty())
                .toList();
        Map<String, Long> inDomain = slotsByDomain(move.others());
        Map<NodeId, Long> taking = move.taking();
        boolean spreadEnough = taking.size() >= round.settings().get(Setting.REPAIR_SPREAD);
        long steadySince = round.number() - round.settings().get(Setting.OFFLINE_GRACE_ROUNDS);
        return shuffled(move.allocationId().hex() + move.holderId(), fit).stream()
                .min(Comparator.comparing(
                                (Candidate candidate) -> candidate.node().id().equals(move.lastTarget()))
                        .thenComparing(candidate ->
                                inDomain.getOrDefault(candidate.node().failureDomain(), 0L) >= account.paritySlots())
                        .thenComparing(candidate -> spreadEnough
                                && !taking.containsKey(candidate.node().id()))
                        .thenComparingLong(candidate ->
                                taking.getOrDefault(candidate.node().id(), 0L))
                        .thenComparing(apartFrom(move.others()))
                        .thenComparingLong(candidate -> candidate.provider().failures())
                        .thenComparing(candidate -> !candidate.node().wasOnlineThroughout(steadySince, round.number()))
                        .thenComparing(BEST_OFFER))
                .map(Candidate::node);
    }

    private List<NodeEntity> choose(
            AllocationId allocationId,
            Input.NewAllocation request,
            List<NodeEntity> offered,
            List<NodeEntity> taken,
            int count,
            long bytes,
            String need) {
        Map<String, Integer> reasons = new TreeMap<>();
        List<NodeEntity> fit = new ArrayList<>();
        for (NodeEntity node : offered) {
            whyUnfit(node, bytes, request.reads(), request.writes())
                    .ifPresentOrElse(reason -> reasons.merge(reason, 1, Integer::sum), () -> fit.add(node));
        }
        ShardproofException.require(
                fit.size() >= count,
                ErrorCode.TOO_FEW_BLOBBERS,
                need + ", and " + fit.size() + " can take it"
                        + reasons.entrySet().stream()
                                .map(found -> "; " + found.getValue() + " " + found.getKey())
                                .collect(Collectors.joining()));
        boolean named = !request.blobbers().isEmpty();
        if (named && request.allowSameMachine()) {
            return fit.subList(0, count);
        }
        List<Candidate> left =
                new ArrayList<>(named ? fit.stream().map(this::candidate).toList() : shuffled(allocationId.hex(), fit));
        List<NodeEntity> chosen = new ArrayList<>(taken);
        while (chosen.size() < taken.size() + count) {
            Comparator<Candidate> uncrowded =
                    uncrowded(taken, chosen.subList(taken.size(), chosen.size()), request.parityShards());
            Candidate best = Collections.min(
                    left,
                    named
                            ? uncrowded
                            : uncrowded.thenComparing(apartFrom(chosen)).thenComparing(BEST_OFFER));
            left.remove(best);
            chosen.add(best.node());
        }
        return fit.stream().filter(chosen::contains).toList();
    }

    public Optional<String> whyUnfit(NodeEntity node, long bytes, PriceRange reads, PriceRange writes) {
        if (!node.isOnline(round.number())) {
            return Optional.of("offline");
        } else if (node.isDraining()) {
            return Optional.of("being drained");
        }
        return new ProviderRules(books).isAdmitted(node.id(), Role.BLOBBER)
                ? books.provider(node.id()).whyUnfit(bytes, reads, writes)
                : Optional.of("expelled");
    }

    private List<NodeEntity> named(List<NodeId> ids) {
        // A longer list could name any number of ids that are nobody's, each of which would cost a query.
        Map<NodeId, NodeEntity> byId = (ids.size() > CONSIDERED
                        ? nodes.all(Role.BLOBBER).stream()
                        : ids.stream().distinct().flatMap(id -> nodes.find(id).stream()))
                .filter(node -> node.role() == Role.BLOBBER)
                .collect(Collectors.toMap(NodeEntity::id, node -> node));
        return ids.stream()
                .distinct()
                .flatMap(id -> Stream.ofNullable(byId.get(id)))
                .toList();
    }

    /** The random order breaks ties between equal offers. */
    private List<Candidate> shuffled(String purpose, List<NodeEntity> nodes) {
        return Arrays.stream(round.random(purpose).perm(nodes.size()))
                .mapToObj(nodes::get)
                .map(this::candidate)
                .toList();
    }

    private Candidate candidate(NodeEntity node) {
        return new Candidate(node, books.provider(node.id()));
    }

    /** Puts last those whose domain has all the secondaries that can be lost with it. With a primary, only its domain counts. */
    private static Comparator<Candidate> uncrowded(List<NodeEntity> primary, List<NodeEntity> secondaries, int parity) {
        Map<String, Long> slots = slotsByDomain(secondaries);
        return Comparator.comparing(candidate -> {
            String domain = candidate.node().failureDomain();
            return !candidate.node().isLocal()
                    && slots.getOrDefault(domain, 0L) >= parity
                    && primary.stream().allMatch(node -> node.failureDomain().equals(domain));
        });
    }

    private static Map<String, Long> slotsByDomain(List<NodeEntity> holders) {
        return holders.stream().collect(Collectors.groupingBy(NodeEntity::failureDomain, Collectors.counting()));
    }

    private static Comparator<Candidate> apartFrom(List<NodeEntity> others) {
        Map<String, Long> slots = slotsByDomain(others);
        return Comparator.comparingLong(
                candidate -> slots.getOrDefault(candidate.node().failureDomain(), 0L));
    }
}
