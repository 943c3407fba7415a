package org.shardproof.ledger.contract;

import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.books.Books;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.access.ReadMarkerRepository;
import org.shardproof.ledger.access.ShareService;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.CommitService;
import org.shardproof.ledger.allocation.RestoreService;
import org.shardproof.ledger.availability.AvailabilityDraw;
import org.shardproof.ledger.availability.AvailabilityService;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Contract;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeDraw;
import org.shardproof.ledger.challenge.ChallengeService;
import org.shardproof.ledger.lifecycle.AllocationLifecycle;
import org.shardproof.ledger.log.CheckpointService;
import org.shardproof.ledger.registry.NodeLifecycle;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.repair.RepairPlanner;
import org.shardproof.ledger.repair.RepairService;
import org.shardproof.ledger.sampling.SamplingService;

/** Routes each call to the books, and then to the rule that keeps the ledger's other records in step. */
public final class StorageContract implements Contract {
    private final Governance governance;
    private boolean chartered;

    public StorageContract(Governance governance) {
        this.governance = governance;
    }

    @Override
    public void beginRound(EntityManager entities, Round round, Consumer<Input> builtIn) {
        new CheckpointService(entities).takeIfDue(round).ifPresent(builtIn);
        if (!chartered) {
            Books books = new BookRepository(entities).view();
            List<Input> due = new ArrayList<>(governance.admissionsDue(books));
            Input.SetCharter charter = governance.charter(round.settings());
            if (!charter.equals(books.rules())) {
                due.add(0, charter);
            }
            due.forEach(builtIn);
            // Only what an earlier round did is sure to stay, and settings change only with a restart.
            chartered = due.isEmpty();
        }
    }

    @Override
    public String execute(EntityManager entities, Round round, Transaction transaction) {
        BookRepository rows = new BookRepository(entities);
        if (!transaction.isCall()) {
            rows.update(round, books -> new Bookkeeper(books, round.ledger().id()).post(transaction));
            return "";
        }
        Input input = transaction.input();
        String posted =
                rows.post(round, books -> new Bookkeeper(books, round.ledger().id()).post(transaction, input));
        return follow(entities, round, transaction, input).orElse(posted);
    }

    /** Returns the output, where the ledger has decided something. */
    private static Optional<String> follow(EntityManager entities, Round round, Transaction transaction, Input input) {
        String sender = transaction.clientId();
        NodeRepository registry = new NodeRepository(entities);
        switch (input.function()) {
            case ADD_BLOBBER -> registry.register(round, sender, Role.BLOBBER, (Input.Registration) input);
            case ADD_VALIDATOR -> registry.register(round, sender, Role.VALIDATOR, (Input.Registration) input);
            case UPDATE_BLOBBER_SETTINGS, UPDATE_VALIDATOR_SETTINGS -> registry.update((Input.SettingsUpdate) input);
            case BLOBBER_HEALTH_CHECK -> registry.healthCheck(round, sender, Role.BLOBBER);
            case VALIDATOR_HEALTH_CHECK -> registry.healthCheck(round, sender, Role.VALIDATOR);
            case GO_OFFLINE -> registry.goOffline(round, sender, false);
            case DISK_AWAY -> registry.goOffline(round, sender, true);
            case ADMIT_NODE -> new NodeLifecycle(entities, round).readmit((Input.AdmitNode) input);
            case STAKE_POOL_UNLOCK ->
                new NodeLifecycle(entities, round).checkCanUnstake(((Input.StakeCall) input).providerId());
            case DRAIN_NODE -> new NodeLifecycle(entities, round).drain(sender, (Input.DrainNode) input);
            case REMOVE_NODE -> new NodeLifecycle(entities, round).remove((Input.RemoveNode) input);
            case REPORT_LOSS ->
                new RepairService(entities).reportLoss(round, sender, ((Input.ReportLoss) input).allocationId());
            case REPORT_BAD_BLOCKS ->
                new SamplingService(entities, round.settings()).report(sender, (Input.ReportBadBlocks) input);
            case SHOW_TICKETS -> new ChallengeService(entities).show(sender, (Input.ShowTickets) input);
            case REPAIR_FAILED -> new RepairService(entities).failed(round, sender, (Input.RepairFailed) input);
            case UPDATE_ALLOCATION -> new AllocationLifecycle(entities, round).update((Input.UpdateAllocation) input);
            case WRITE_POOL_LOCK, REVIEW_ALLOCATION, CANCEL_ALLOCATION, FINALIZE_ALLOCATION ->
                new AllocationLifecycle(entities, round).follow(((Input.AllocationCall) input).allocationId());
            case COMMIT_OBJECTS ->
                new CommitService(entities).recordObjects(round, transaction, (Input.CommitObjects) input);
            case ROLLBACK_OBJECTS ->
                new CommitService(entities).rollBack(round, transaction, (Input.RollbackObjects) input);
            case RESTORE_ALLOCATION -> new RestoreService(entities).restore(round, (Input.RestoreAllocation) input);
            case RESTORE_VERSIONS -> new RestoreService(entities).restore(round, (Input.RestoreVersions) input);
            case ADD_SHARE -> new ShareService(entities).add(sender, ((Input.AddShare) input).share());
            case REVOKE_SHARE -> new ShareService(entities).revoke(sender, (Input.RevokeShare) input);
            case READ_REDEEM -> new ReadMarkerRepository(entities).keep(((Input.ReadRedeem) input).readMarker());
            case NEW_ALLOCATION_REQUEST -> {
                return decided(
                        new AllocationRepository(entities).create(round, transaction, (Input.NewAllocation) input));
            }
            case COMMIT_CONNECTION -> {
                return redeem(entities, round, sender, (Input.CommitConnection) input)
                        .map(Json::text);
            }
            case GENERATE_CHALLENGE -> {
                return decided(
                        new ChallengeDraw(entities, round).generate(transaction, (Input.GenerateChallenge) input));
            }
            case CHALLENGE_RESPONSE -> {
                return decided(new ChallengeService(entities).respond(round, sender, (Input.ChallengeResponse) input));
            }
            case EXPIRE_CHALLENGES -> {
                return decided(new ChallengeService(entities).expire(round));
            }
            case REPAIR_MARKER -> {
                return decided(new RepairService(entities).countersign(round, sender, (Input.RepairMarker) input));
            }
            case CHALLENGE_AVAILABILITY, DRAW_AVAILABILITY, ATTEST_AVAILABILITY, CLOSE_AVAILABILITY -> {
                return decided(dispute(entities, round, transaction, input));
            }
            // These touch the books alone.
            case SET_CHARTER, CHECKPOINT, ISSUE, STAKE_POOL_LOCK, COLLECT_REWARD, READ_POOL_LOCK, READ_POOL_UNLOCK -> {}
        }
        return Optional.empty();
    }

    @Override
    public void endRound(EntityManager entities, Round round, Consumer<Input> builtIn) {
        new NodeLifecycle(entities, round).review(builtIn);
        if (new ChallengeService(entities).anyOverdue(round)) {
            builtIn.accept(new Input.ExpireChallenges(round.number()));
        }
        AllocationLifecycle lifecycle = new AllocationLifecycle(entities, round);
        lifecycle.review(builtIn);
        lifecycle.clearClosed();
        if (new AvailabilityService(entities, round.ledger()).anyToClose(round)) {
            builtIn.accept(new Input.CloseAvailability(round.number()));
        }
        new RepairPlanner(entities, round).plan();
        if (new ChallengeDraw(entities, round).isDue()) {
            builtIn.accept(new Input.GenerateChallenge(round.number(), round.seed()));
        }
        if (new AvailabilityDraw(entities, round).isDue()) {
            builtIn.accept(new Input.DrawAvailability(round.number(), round.seed()));
        }
        new CheckpointService(entities).prune(round);
        new RestoreService(entities).prune(round);
    }

    private static Optional<String> decided(Object output) {
        return Optional.of(Json.text(output));
    }

    private static Object dispute(EntityManager entities, Round round, Transaction transaction, Input input) {
        if (input instanceof Input.ChallengeAvailability request) {
            return new AvailabilityDraw(entities, round).ask(transaction, request);
        } else if (input instanceof Input.AttestAvailability call) {
            return new AvailabilityService(entities, round.ledger()).attest(round, transaction.clientId(), call);
        }
        return input instanceof Input.DrawAvailability
                ? new AvailabilityDraw(entities, round).draw(transaction)
                : new AvailabilityService(entities, round.ledger()).close(round);
    }

    private static Optional<Outputs.Redeemed> redeem(
            EntityManager entities, Round round, String sender, Input.CommitConnection redemption) {
        return redemption.writeMarker().clientId().equals(round.ledger().id())
                ? Optional.of(new RepairService(entities).redeem(round, sender, redemption.writeMarker()))
                : new CommitService(entities).redeem(round, sender, redemption);
    }
}
