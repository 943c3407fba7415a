package org.shardproof.ledger.availability;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.Piece;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.books.AvailabilityRules;
import org.shardproof.core.books.ProviderRules;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Salts;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.allocation.Allocation;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.core.merkle.ShardRoots;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.proof.GoRandom;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.ObjectRecords;
import org.shardproof.ledger.allocation.ShardObligations;
import org.shardproof.ledger.allocation.SlotEntity;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeRepository;
import org.shardproof.ledger.challenge.FollowUpEntity;
import org.shardproof.ledger.registry.NodeRepository;

/** Opens availability challenges: a wallet's, a random one every so many rounds, those that are to be repeated, and those that follow up on a proof challenge. */
public final class AvailabilityDraw {
    private static final int REPEATED_AT_ONCE = 10;
    private static final int SLOTS_CONSIDERED = 500;

    /** {@code whenOpened} takes it off the list that it came from. */
    private record Target(SlotEntity slot, Piece piece, PieceChallenge.Trigger trigger, Runnable whenOpened) {
        Target(SlotEntity slot, Piece piece, PieceChallenge.Trigger trigger) {
            this(slot, piece, trigger, () -> {});
        }
    }

    private final AvailabilityRepository availability;
    private final ChallengeRepository challenges;
    private final AllocationRepository allocations;
    private final SlotRepository slots;
    private final ShardObligations obligations;
    private final NodeRepository nodes;
    private final BookRepository books;
    private final Round round;

    public AvailabilityDraw(
            AvailabilityRepository availability,
            ChallengeRepository challenges,
            AllocationRepository allocations,
            SlotRepository slots,
            ShardObligations obligations,
            NodeRepository nodes,
            BookRepository books,
            Round round) {
        this.availability = availability;
        this.challenges = challenges;
        this.allocations = allocations;
        this.slots = slots;
        this.obligations = obligations;
        this.nodes = nodes;
        this.books = books;
        this.round = round;
    }

    /** What the wallet leaves open is drawn at random. Returns the challenge as it is logged. */
    public PieceChallenge ask(Transaction transaction, Input.ChallengeAvailability request) {
        AllocationEntity allocation = allocations.requireOpen(request.allocationId());
        ShardproofException.require(
                allocation.isRecorded(),
                ErrorCode.INVALID_OPERATION,
                "the ledger keeps no records of a Züs client's files, so it has no root to check a piece against");
        // Before any look-up, or the answer would tell whether the path exists and how large its file is.
        ShardproofException.require(
                (request.pathHash().isEmpty() && request.piece() == null)
                        || allocation.owner().id().equals(transaction.clientId()),
                ErrorCode.INVALID_OPERATION,
                "only the allocation's owner can name a file or a piece; leave both out to have them drawn");
        GoRandom random = round.random(transaction.hash().hex());
        List<SlotEntity> candidates = slots.of(allocation.id()).stream()
                .filter(slot -> request.slot() == null || request.slot() == slot.index())
                .toList();
        ShardproofException.require(!candidates.isEmpty(), ErrorCode.NOT_FOUND, "the allocation has no such slot");
        SlotEntity slot = candidates.get(random.intn(candidates.size()));
        Piece piece = piece(slot, request.pathHash(), request.piece(), random);
        // A postponed one costs nothing, so a wallet could otherwise pile up any number for the blobber's return.
        ShardproofException.require(
                availability.countPostponed(slot.blobberId()) < AvailabilityRules.OPEN_PER_BLOBBER,
                ErrorCode.LIMIT_EXCEEDED,
                "the blobber is away, and " + AvailabilityRules.OPEN_PER_BLOBBER
                        + " challenges wait for it; try again when it is back");
        return open(transaction.hash().hex(), transaction, new Target(slot, piece, PieceChallenge.Trigger.WALLET));
    }

    public boolean isDue() {
        return round.settings().get(Setting.CHALLENGE_ENABLED) > 0 && !targets().isEmpty();
    }

    public Outputs.AvailabilityOpened draw(Transaction transaction) {
        List<PieceChallenge> opened = new ArrayList<>();
        for (Target target : targets()) {
            String id = Challenge.idOf(transaction.hash(), round.previousHash(), opened.size() + 1);
            opened.add(open(id, transaction, target));
            target.whenOpened().run();
        }
        return new Outputs.AvailabilityOpened(opened);
    }

    /** None while so many validators are down that the challenge could only expire. */
    private List<Target> targets() {
        List<Target> targets = new ArrayList<>(repeats());
        targets.addAll(followUps());
        if (round.number() % round.settings().get(Setting.AVAILABILITY_GAP_ROUNDS) == 0) {
            drawn().ifPresent(targets::add);
        }
        if (targets.isEmpty()) {
            return targets;
        }
        List<PieceChallenge.Member> voters = voters();
        long online = voters.stream()
                .filter(voter -> nodes.require(voter.validator().id()).isOnline(round.number()))
                .count();
        return voters.size() >= round.settings().get(Setting.CHALLENGE_VALIDATORS) && 3 * online > 2L * voters.size()
                ? targets
                : List.of();
    }

    private List<Target> repeats() {
        List<Target> due = new ArrayList<>();
        for (AvailabilityEntity row : availability.dueForRepeat(round.number(), REPEATED_AT_ONCE)) {
            SlotEntity slot = slots.get(row.slotId());
            // A slot that is cooling off has been found unavailable since, and has a repeat of its own coming.
            if (obligations.isHeld(row.shard()) && !isCooling(slot) && !slot.hasReportedLoss()) {
                due.add(new Target(slot, row.challenge().piece(), PieceChallenge.Trigger.REPEATED, row::clearRepeat));
            } else {
                row.clearRepeat();
            }
        }
        return due;
    }

    /** One waits while its blobber is offline, and is dropped once that no longer owes the file. */
    private List<Target> followUps() {
        List<Target> due = new ArrayList<>();
        for (FollowUpEntity row : challenges.dueFollowUps(round.number(), REPEATED_AT_ONCE)) {
            SlotEntity slot = slots.get(row.slotId());
            Runnable remove = () -> challenges.remove(row);
            Optional.of(slot)
                    .filter(held -> held.blobberId().equals(row.blobberId()) && !held.isClosed() && !isCooling(held))
                    .flatMap(held -> owedPiece(held, row.pathHash(), round.random(row.challengeId())))
                    .ifPresentOrElse(
                            piece -> due.add(new Target(slot, piece, PieceChallenge.Trigger.DRAWN, remove)), remove);
        }
        return due;
    }

    /** Among some slots, every stored byte is as likely as any other. A blobber that is known to be offline is not asked. */
    private Optional<Target> drawn() {
        GoRandom random = round.random("availability");
        return slots.pick(
                        slots.recordedIn(round.window("availability", SLOTS_CONSIDERED)),
                        random::int63n,
                        slot -> allocations.require(slot.allocationId()).state() == Allocation.State.ACTIVE
                                && nodes.require(slot.blobberId()).isOnline(round.number()))
                .filter(slot -> !isCooling(slot))
                .flatMap(slot -> owedPiece(slot, Hash.NONE, random)
                        .map(piece -> new Target(slot, piece, PieceChallenge.Trigger.DRAWN)));
    }

    private Optional<Piece> owedPiece(SlotEntity slot, Hash pathHash, GoRandom random) {
        try {
            return Optional.of(piece(slot, pathHash, null, random));
        } catch (ShardproofException notOwed) {
            return Optional.empty();
        }
    }

    /** Only what the blobber has confirmed is held against it: that the owner says it was sent is not enough. */
    private Piece piece(SlotEntity slot, Hash pathHash, @Nullable Long index, GoRandom random) {
        ObjectRecords records = allocations.objects(slot.allocationId());
        Hash picked = pathHash.isEmpty()
                ? records.drawByte(slot.index(), random::int63n)
                        .map(ObjectRecords.FileOffset::lookupHash)
                        .orElse(Hash.NONE)
                : pathHash;
        ObjectRecord file = records.find(picked)
                .filter(found -> !found.isDirectory() && found.size() > 0)
                .orElseThrow(() -> new ShardproofException(
                        ErrorCode.NOT_FOUND,
                        pathHash.isEmpty()
                                ? "the allocation holds no data"
                                : "the allocation has no file with data at that path"));
        ShardproofException.require(
                !slot.hasReportedLoss(),
                ErrorCode.INVALID_OPERATION,
                "the blobber of slot " + slot.index() + " has reported a loss itself, and is being repaired");
        ShardproofException.require(
                obligations.find(slot, picked).isPresent(),
                ErrorCode.CONFLICT,
                "the blobber of slot " + slot.index() + " has not confirmed that it has that file yet");
        long count = file.numOfBlocks();
        ShardproofException.require(
                index == null || (index >= 0 && index < count),
                ErrorCode.INVALID_PARAMETERS,
                "the file has no such piece");
        ShardRoots roots = file.roots(slot.index());
        return new Piece(
                slot.allocationId(),
                slot.index(),
                picked,
                index == null ? random.int63n(count) : index,
                file.size(slot.index()),
                allocations.require(slot.allocationId()).layout().pieceBlocks(slot.index()),
                roots.validationRoot(),
                roots.integrityRoot(),
                "",
                Hash.NONE);
    }

    private PieceChallenge open(String id, Transaction transaction, Target target) {
        PieceChallenge.Trigger trigger = target.trigger();
        List<PieceChallenge.Member> voters = voters();
        long needed = round.settings().get(Setting.CHALLENGE_VALIDATORS);
        ShardproofException.require(
                voters.size() >= needed,
                ErrorCode.INVALID_OPERATION,
                "a challenge needs " + needed + " staked validators, and there are " + voters.size());
        List<PieceChallenge.Member> committee = Arrays.stream(round.random(id).perm(voters.size()))
                .limit(PieceChallenge.LARGEST_COMMITTEE)
                .sorted()
                .mapToObj(voters::get)
                .toList();
        // A repeat keeps its salt, which shows anybody that the piece is the same.
        Piece piece = target.piece().salt().isEmpty()
                ? target.piece().salted(Salts.of(round.ledger(), Hashes.join("piece", id)))
                : target.piece();
        long rounds = round.settings().get(Setting.AVAILABILITY_DEADLINE_ROUNDS)
                + piece.redacted().allowance(committee.size()).toMillis()
                        / round.settings().get(Setting.ROUND_MILLIS);
        PieceChallenge challenge = new PieceChallenge(
                id,
                round.number(),
                round.number() + rounds,
                trigger,
                new NodeId(trigger == PieceChallenge.Trigger.WALLET ? transaction.clientId() : ""),
                nodes.require(target.slot().blobberId()).party(),
                piece,
                committee);
        books.update(
                round,
                draft -> new AvailabilityRules(draft).open(challenge.asLogged(), transaction.transactionValue()));
        availability.add(new AvailabilityEntity(
                challenge, obligations.find(target.slot(), piece.pathHash()).orElseThrow()));
        return challenge.asLogged();
    }

    /** Those that are down are members too, or a few that stay up could make a quorum among themselves. */
    private List<PieceChallenge.Member> voters() {
        ProviderRules providers = new ProviderRules(books.view());
        return nodes.all(Role.VALIDATOR).stream()
                .flatMap(node ->
                        providers.voteKey(node.id()).map(key -> new PieceChallenge.Member(node.party(), key)).stream())
                .toList();
    }

    private boolean isCooling(SlotEntity slot) {
        return round.number() < new AvailabilityRules(books.view()).coolsUntil(slot.allocationId(), slot.blobberId());
    }
}
