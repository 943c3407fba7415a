package org.shardproof.ledger;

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
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.Commits;
import org.shardproof.ledger.allocation.Lifecycle;
import org.shardproof.ledger.allocation.Restoration;
import org.shardproof.ledger.availability.PieceDraw;
import org.shardproof.ledger.availability.Rulings;
import org.shardproof.ledger.chain.BookRows;
import org.shardproof.ledger.chain.Contract;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeDraw;
import org.shardproof.ledger.challenge.Challenges;
import org.shardproof.ledger.log.Checkpoints;
import org.shardproof.ledger.read.ReadMarkers;
import org.shardproof.ledger.read.SharedReads;
import org.shardproof.ledger.registry.Registry;
import org.shardproof.ledger.registry.Standings;
import org.shardproof.ledger.repair.RepairPlanner;
import org.shardproof.ledger.repair.Repairs;
import org.shardproof.ledger.sampling.Samples;

/** Routes each call to the books, and then to the rule that keeps the ledger's other records in step. */
final class StorageContract implements Contract {
    private final Governance governance;
    private boolean chartered;

    StorageContract(Governance governance) {
        this.governance = governance;
    }

    @Override
    public void beginRound(EntityManager entities, Round round, Consumer<Input> builtIn) {
        new Checkpoints(entities).takeIfDue(round).ifPresent(builtIn);
        if (!chartered) {
            Books books = new BookRows(entities).view();
            List<Input> due = new ArrayList<>(governance.admissionsDue(books));
            Input.SetCharter charter = governance.charter(round.settings());
            if (!charter.equals(books.charter().rules())) {
                due.add(0, charter);
            }
            due.forEach(builtIn);
            // Only what an earlier round did is sure to stay, and settings change only with a restart.
            chartered = due.isEmpty();
        }
    }

    @Override
    public String execute(EntityManager entities, Round round, Transaction transaction) {
        BookRows rows = new BookRows(entities);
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
        Registry registry = new Registry(entities);
        switch (input.function()) {
            case ADD_BLOBBER -> registry.register(round, sender, Role.BLOBBER, (Input.Registration) input);
            case ADD_VALIDATOR -> registry.register(round, sender, Role.VALIDATOR, (Input.Registration) input);
            case UPDATE_BLOBBER_SETTINGS, UPDATE_VALIDATOR_SETTINGS -> registry.update((Input.SettingsUpdate) input);
            case BLOBBER_HEALTH_CHECK -> registry.healthCheck(round, sender, Role.BLOBBER);
            case VALIDATOR_HEALTH_CHECK -> registry.healthCheck(round, sender, Role.VALIDATOR);
            case GO_OFFLINE -> registry.goOffline(round, sender, false);
            case DISK_AWAY -> registry.goOffline(round, sender, true);
            case ADMIT_NODE -> new Standings(entities, round).readmit((Input.AdmitNode) input);
            case STAKE_POOL_UNLOCK ->
                new Standings(entities, round).checkCanUnstake(((Input.StakeCall) input).providerId());
            case DRAIN_NODE -> new Standings(entities, round).drain(sender, (Input.DrainNode) input);
            case REMOVE_NODE -> new Standings(entities, round).remove((Input.RemoveNode) input);
            case REPORT_LOSS ->
                new Repairs(entities).reportLoss(round, sender, ((Input.ReportLoss) input).allocationId());
            case REPORT_BAD_BLOCKS ->
                new Samples(entities, round.settings()).report(sender, (Input.ReportBadBlocks) input);
            case SHOW_TICKETS -> new Challenges(entities).show(sender, (Input.ShowTickets) input);
            case REPAIR_FAILED -> new Repairs(entities).failed(round, sender, (Input.RepairFailed) input);
            case UPDATE_ALLOCATION -> new Lifecycle(entities, round).update((Input.UpdateAllocation) input);
            case WRITE_POOL_LOCK, REVIEW_ALLOCATION, CANCEL_ALLOCATION, FINALIZE_ALLOCATION ->
                new Lifecycle(entities, round).follow(((Input.AllocationCall) input).allocationId());
            case COMMIT_OBJECTS -> new Commits(entities).recordObjects(round, transaction, (Input.CommitObjects) input);
            case ROLLBACK_OBJECTS -> new Commits(entities).rollBack(round, transaction, (Input.RollbackObjects) input);
            case RESTORE_ALLOCATION -> new Restoration(entities).restore(round, (Input.RestoreAllocation) input);
            case RESTORE_VERSIONS -> new Restoration(entities).restore(round, (Input.RestoreVersions) input);
            case ADD_SHARE -> new SharedReads(entities).add(sender, ((Input.AddShare) input).share());
            case REVOKE_SHARE -> new SharedReads(entities).revoke(sender, (Input.RevokeShare) input);
            case READ_REDEEM -> new ReadMarkers(entities).keep(((Input.ReadRedeem) input).readMarker());
            case NEW_ALLOCATION_REQUEST -> {
                return decided(new Allocations(entities).create(round, transaction, (Input.NewAllocation) input));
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
                return decided(new Challenges(entities).respond(round, sender, (Input.ChallengeResponse) input));
            }
            case EXPIRE_CHALLENGES -> {
                return decided(new Challenges(entities).expire(round));
            }
            case REPAIR_MARKER -> {
                return decided(new Repairs(entities).countersign(round, sender, (Input.RepairMarker) input));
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
        new Standings(entities, round).review(builtIn);
        if (new Challenges(entities).anyOverdue(round)) {
            builtIn.accept(new Input.ExpireChallenges(round.number()));
        }
        Lifecycle lifecycle = new Lifecycle(entities, round);
        lifecycle.review(builtIn);
        lifecycle.clearClosed();
        if (new Rulings(entities, round.ledger()).anyToClose(round)) {
            builtIn.accept(new Input.CloseAvailability(round.number()));
        }
        new RepairPlanner(entities, round).plan();
        if (new ChallengeDraw(entities, round).isDue()) {
            builtIn.accept(new Input.GenerateChallenge(round.number(), round.seed()));
        }
        if (new PieceDraw(entities, round).isDue()) {
            builtIn.accept(new Input.DrawAvailability(round.number(), round.seed()));
        }
        new Checkpoints(entities).prune(round);
        new Restoration(entities).prune(round);
    }

    private static Optional<String> decided(Object output) {
        return Optional.of(Json.text(output));
    }

    private static Object dispute(EntityManager entities, Round round, Transaction transaction, Input input) {
        if (input instanceof Input.ChallengeAvailability request) {
            return new PieceDraw(entities, round).ask(transaction, request);
        } else if (input instanceof Input.AttestAvailability call) {
            return new Rulings(entities, round.ledger()).attest(round, transaction.clientId(), call);
        }
        return input instanceof Input.DrawAvailability
                ? new PieceDraw(entities, round).draw(transaction)
                : new Rulings(entities, round.ledger()).close(round);
    }

    private static Optional<Outputs.Redeemed> redeem(
            EntityManager entities, Round round, String sender, Input.CommitConnection redemption) {
        return redemption.writeMarker().clientId().equals(round.ledger().id())
                ? Optional.of(new Repairs(entities).redeem(round, sender, redemption.writeMarker()))
                : new Commits(entities).redeem(round, sender, redemption);
    }
}
