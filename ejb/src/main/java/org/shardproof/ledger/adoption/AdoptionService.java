package org.shardproof.ledger.adoption;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.PublicKey;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.objects.AllocationVersion;
import org.shardproof.core.ledger.objects.Roster;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.AllocationEvidence;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationCreator;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.registry.RegistrationService;
import org.shardproof.node.NodeContext;

/**
 * Collects the blobbers' evidence, and adopts an allocation once enough of them agree and {@link RecordImporter} has its
 * records. It believes only its own key and those that the operator has named: anybody can sign a roster with a key of
 * their own making, and would so take room on other people's blobbers.
 */
public final class AdoptionService {
    private static final int ADOPTIONS_PER_ROUND = 20;

    /** An allocation whose records are to be fetched, from any of these blobbers. */
    record Import(AllocationEvidence evidence, AllocationVersion version, List<PieceChallenge.Party> sources) {}

    private final NodeContext ledger;
    private final AdoptionRepository adoptions;
    private final AllocationRepository allocations;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final AllocationCreator creator;
    private final RegistrationService registration;

    public AdoptionService(
            NodeContext ledger,
            AdoptionRepository adoptions,
            AllocationRepository allocations,
            NodeRepository nodes,
            BookRepository books,
            AllocationCreator creator,
            RegistrationService registration) {
        this.ledger = ledger;
        this.adoptions = adoptions;
        this.allocations = allocations;
        this.nodes = nodes;
        this.books = books;
        this.creator = creator;
        this.registration = registration;
    }

    public void allow(String senderId, AdoptionCall.AdoptFrom call) {
        ShardproofException.require(
                senderId.equals(books.view().rules().operator()),
                ErrorCode.INVALID_OPERATION,
                "only the operator can have the ledger adopt allocations");
        adoptions.trust(new PublicKey(call.ledgerKey()), call.allowStale());
    }

    /** Evidence that comes after the adoption is passed over. */
    public void receive(Round round, NodeId senderId, AllocationEvidence evidence) {
        ShardproofException.require(
                nodes.find(senderId)
                        .filter(node -> node.role() == Role.BLOBBER && node.isRegistered())
                        .isPresent(),
                ErrorCode.NOT_ADMITTED,
                "only a registered blobber can hand in evidence");
        AllocationId id = evidence.allocationId();
        ShardproofException.require(
                evidence.checked(id).version() != null, ErrorCode.INVALID_PARAMETERS, "the evidence has no version");
        if (allocations.find(id).isEmpty()) {
            adoptions
                    .find(id)
                    .orElseGet(() -> adoptions.add(new AdoptionEntity(evidence)))
                    .add(senderId, evidence, round.number());
        }
    }

    public void review(Round round, Consumer<Input> builtIn) {
        for (AdoptionEntity adoption : adoptions.copied(ADOPTIONS_PER_ROUND)) {
            Optional<Tally> ready = due(adoption, round.number())
                    .filter(tally -> adoption.hasCopied(tally.latest().version()));
            adoption.postpone();
            ready.ifPresent(tally -> builtIn.accept(callFor(tally)));
        }
    }

    /** The books have opened its account. */
    public void adopt(Round round, AdoptionCall.AdoptAllocation call) {
        AdoptionEntity adoption = adoptions.find(call.allocationId()).orElseThrow();
        for (Roster.Holder holder : call.roster().holders()) {
            registration.listHolder(round, holder.blobber());
            holder.formers().forEach(former -> registration.listHolder(round, former));
        }
        creator.adopt(
                round,
                call.request(),
                call.roster(),
                tally(adoption).orElseThrow().latest());
        adoptions.remove(adoption);
    }

    /** An empty id stands for every owner. */
    public List<Alert> alerts(String ownerId) {
        return waiting()
                .filter(adoption -> ownerId.isEmpty() || adoption.ownerId().equals(ownerId))
                .map(adoption -> new Alert(
                        Alert.Kind.AWAITS_ADOPTION,
                        adoption.allocationId().hex(),
                        "allocation " + adoption.allocationId().shortForm()
                                + " is kept by its blobbers, and the ledger has yet to adopt it; "
                                + obstacle(adoption)))
                .toList();
    }

    /** The ledger's own key and those of its former ledgers, and for each whether a version that may be stale will do. */
    public Map<String, Boolean> trustedKeys() {
        Map<String, Boolean> trusted = new HashMap<>(adoptions.formerLedgers());
        trusted.putIfAbsent(ledger.wallet().publicKey().hex(), false);
        return trusted;
    }

    List<Import> importsDue(long round) {
        return waiting()
                .flatMap(adoption ->
                        due(adoption, round)
                                .filter(tally ->
                                        !adoption.hasCopied(tally.latest().version()))
                                .stream())
                .map(tally -> new Import(
                        tally.newest(),
                        tally.latest().version(),
                        tally.sources().stream()
                                .map(id -> nodes.require(id).party())
                                .toList()))
                .toList();
    }

    /** Whether an earlier try has stored this record, and so all below it. */
    boolean hasImported(AllocationVersion version, ObjectRecord record) {
        AllocationId id = version.allocationId();
        return adoptions
                        .find(id)
                        .filter(adoption -> adoption.isCopying(version))
                        .isPresent()
                && allocations.objects(id).find(record.path().lookupHash(id)).equals(Optional.of(record));
    }

    void noteUnserved(Import failed) {
        adoptions
                .find(failed.version().allocationId())
                .ifPresent(adoption -> adoption.noteUnserved(
                        failed.sources().stream().map(PieceChallenge.Party::id).toList()));
    }

    /** Nothing reads the records until the allocation exists, so they can come in parts. */
    void storeImported(AllocationVersion version, List<ObjectRecord> records, boolean complete) {
        AllocationId id = version.allocationId();
        AdoptionEntity adoption = adoptions
                .find(id)
                .filter(any -> allocations.find(id).isEmpty())
                .orElseThrow(
                        () -> new ShardproofException(ErrorCode.CONFLICT, "the ledger has this allocation already"));
        ObjectRecords table = allocations.objects(id);
        if (adoption.isCopying(version)) {
            records.forEach(record -> table.delete(record.path().lookupHash(id)));
        } else {
            table.deleteAll();
        }
        table.insert(records, version.number());
        adoption.noteCopy(version, complete);
    }

    private Stream<AdoptionEntity> waiting() {
        return adoptions.all().stream()
                .filter(adoption -> allocations.find(adoption.allocationId()).isEmpty());
    }

    /** Holders beyond the quorum get a moment, since one may have a version that was recorded and not yet acknowledged. */
    private Optional<Tally> due(AdoptionEntity adoption, long round) {
        boolean waited = round - adoption.heardRound() > ledger.settings().get(Setting.HEALTH_WINDOW_ROUNDS);
        return tally(adoption).filter(tally -> tally.hasQuorum() && (waited || tally.hasHeardAll()));
    }

    private Optional<Tally> tally(AdoptionEntity adoption) {
        return Tally.of(adoption.submissions(), trustedKeys());
    }

    private String obstacle(AdoptionEntity adoption) {
        Optional<Tally> counted = tally(adoption);
        if (counted.isEmpty()) {
            return "if the lost ledger had this key, the operator runs 'shardproof ledger adopt "
                    + adoption.submissions().get(0).evidence().ledgerKey() + "'";
        }
        Tally tally = counted.get();
        if (tally.hasQuorum()) {
            return "it waits a moment for the other blobbers, and then fetches the records";
        }
        return tally.heard() + " of the " + tally.needed() + " blobbers that it takes have handed in their evidence, so"
                + " have the others join and admit them"
                + (tally.heard() < tally.newest().layout().data()
                        ? ""
                        : ", or if they are gone for good, risk losing the latest writes with 'shardproof ledger adopt "
                                + tally.newest().ledgerKey() + " --allow-stale'");
    }

    private static AdoptionCall.AdoptAllocation callFor(Tally tally) {
        Roster roster = tally.newest().roster();
        AllocationVersion version = tally.latest().version();
        return new AdoptionCall.AdoptAllocation(
                tally.newest().request(),
                roster,
                roster.holders().stream()
                        .map(holder -> version.tree(holder.slot()).size())
                        .toList());
    }
}
