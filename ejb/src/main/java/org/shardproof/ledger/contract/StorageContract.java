package org.shardproof.ledger.contract;

import java.util.Optional;
import java.util.function.Consumer;
import org.shardproof.core.books.Bookkeeper;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.transaction.AdoptionCall;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.ledger.transaction.Outputs;
import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.Contract;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.invitation.RoomCaps;
import org.shardproof.ledger.lifecycle.AllocationLifecycle;
import org.shardproof.ledger.registry.RegistrationService;
import org.shardproof.ledger.wiring.Services;

/** Routes each call to the books, and then to the rule that keeps the ledger's other records in step. */
public final class StorageContract implements Contract {
    private final Services services;
    private final SettingsPublisher settings;

    public StorageContract(Services services, SettingsPublisher settings) {
        this.services = services;
        this.settings = settings;
    }

    @Override
    public void beginRound(Round round, Consumer<Input> builtIn) {
        services.checkpoints().takeIfDue(round).ifPresent(builtIn);
        settings.due(services.repositories().books(), round.settings()).forEach(builtIn);
    }

    @Override
    public String execute(Round round, Transaction transaction) {
        BookRepository books = services.repositories().books();
        roomCaps().check(transaction);
        if (!transaction.isCall()) {
            books.update(round, draft -> new Bookkeeper(draft, round.ledger().id()).post(transaction));
            return "";
        }
        Input input = transaction.input();
        if (input instanceof Input.Ending ending) {
            return services.allocationLifecycle(round)
                    .end(transaction, ending)
                    .map(Json::text)
                    .orElse("");
        }
        String posted =
                books.post(round, draft -> new Bookkeeper(draft, round.ledger().id()).post(transaction, input));
        return updateRecords(round, transaction, input).orElse(posted);
    }

    /** Returns the output, where the ledger has decided something. */
    private Optional<String> updateRecords(Round round, Transaction transaction, Input input) {
        NodeId sender = new NodeId(transaction.clientId());
        RegistrationService registration = services.registration();
        switch (input.function()) {
            case ISSUE -> roomCaps().recordIssue((Input.Issue) input);
            case ADD_BLOBBER -> addBlobber(round, sender, (Input.Registration) input);
            case ADD_VALIDATOR -> registration.register(round, sender, Role.VALIDATOR, (Input.Registration) input);
            case UPDATE_BLOBBER_SETTINGS, UPDATE_VALIDATOR_SETTINGS -> update(round, (Input.SettingsUpdate) input);
            case BLOBBER_HEALTH_CHECK -> registration.healthCheck(round, sender, Role.BLOBBER);
            case VALIDATOR_HEALTH_CHECK -> registration.healthCheck(round, sender, Role.VALIDATOR);
            case GO_OFFLINE -> registration.goOffline(round, sender, false);
            case DISK_AWAY -> registration.goOffline(round, sender, true);
            case ADMIT_NODE -> services.nodeLifecycle(round).readmit((Input.AdmitNode) input);
            case STAKE_POOL_UNLOCK ->
                services.nodeLifecycle(round).checkCanUnstake(((Input.StakeCall) input).providerId());
            case DRAIN_NODE -> services.nodeLifecycle(round).drain(transaction.clientId(), (Input.DrainNode) input);
            case REMOVE_NODE -> services.nodeLifecycle(round).remove((Input.RemoveNode) input);
            case REPORT_LOSS -> services.repairs().reportLoss(round, sender, ((Input.ReportLoss) input).allocationId());
            case REPORT_BAD_BLOCKS -> services.sampling().report(transaction.clientId(), (Input.ReportBadBlocks) input);
            case SHOW_TICKETS -> services.challenges(round).keepTickets(sender, (Input.ShowTickets) input);
            case REPAIR_FAILED -> services.repairs().recordFailure(round, sender, (Input.RepairFailed) input);
            case UPDATE_ALLOCATION -> services.allocationLifecycle(round).update((Input.UpdateAllocation) input);
            case RESUME_ALLOCATION ->
                services.allocationLifecycle(round).resume(((Input.AllocationCall) input).allocationId());
            case WRITE_POOL_LOCK,
                    UPDATE_ALLOCATION_REQUEST,
                    REVIEW_ALLOCATION,
                    CANCEL_ALLOCATION,
                    FINALIZE_ALLOCATION ->
                services.allocationLifecycle(round).syncWithBooks(((Input.AllocationCall) input).allocationId());
            case REPLACE_BLOBBER -> services.replacements(round).request(sender.hex(), (Input.ReplaceBlobber) input);
            case COMMIT_OBJECTS -> services.commits().recordObjects(round, transaction, (Input.CommitObjects) input);
            case ROLLBACK_OBJECTS -> services.commits().rollBack(round, transaction, (Input.RollbackObjects) input);
            case RESTORE_ALLOCATION -> services.restoration().restore(round, (Input.RestoreAllocation) input);
            case RESTORE_VERSIONS -> services.restoration().restore(round, (Input.RestoreVersions) input);
            case ADD_SHARE -> services.shares().add(transaction.clientId(), ((Input.AddShare) input).share());
            case REVOKE_SHARE -> services.shares().revoke(transaction.clientId(), (Input.RevokeShare) input);
            case READ_REDEEM -> services.repositories().readMarkers().keep(((Input.ReadRedeem) input).readMarker());
            case NEW_ALLOCATION_REQUEST -> {
                return output(services.allocationCreator().create(round, transaction, (Input.NewAllocation) input));
            }
            case COMMIT_CONNECTION -> {
                return redeem(round, sender, (Input.CommitConnection) input).map(Json::text);
            }
            case GENERATE_CHALLENGE, CHALLENGE_RESPONSE, EXPIRE_CHALLENGES -> {
                return output(challenge(round, transaction, input));
            }
            case REPAIR_MARKER -> {
                return output(services.repairs().countersign(round, sender, (Input.RepairMarker) input));
            }
            case CHALLENGE_AVAILABILITY, DRAW_AVAILABILITY, ATTEST_AVAILABILITY, CLOSE_AVAILABILITY -> {
                return output(availability(round, transaction, input));
            }
            case ADOPT_FROM, HAND_IN_EVIDENCE, ADOPT_ALLOCATION, RENEW_MARKER, RESUME_SLOT -> {
                return adoption(round, sender, input);
            }
            // These touch the books alone.
            case SET_CHARTER,
                    CHECKPOINT,
                    STAKE_POOL_LOCK,
                    COLLECT_REWARD,
                    NEW_READ_POOL,
                    READ_POOL_LOCK,
                    READ_POOL_UNLOCK -> {}
        }
        return Optional.empty();
    }

    @Override
    public void endRound(Round round, Consumer<Input> builtIn) {
        services.nodeLifecycle(round).review(builtIn);
        if (services.challenges(round).anyOverdue()) {
            builtIn.accept(new Input.ExpireChallenges(round.number()));
        }
        AllocationLifecycle lifecycle = services.allocationLifecycle(round);
        lifecycle.review(builtIn);
        lifecycle.clearClosed();
        if (services.availability().anyToClose(round)) {
            builtIn.accept(new Input.CloseAvailability(round.number()));
        }
        services.adoption().review(round, builtIn);
        services.trail().review(services.repairPlanner(round).plan(), round.number());
        if (services.challengeDraw(round).isDue()) {
            builtIn.accept(new Input.GenerateChallenge(round.number(), round.seed()));
        }
        if (services.availabilityDraw(round).isDue()) {
            builtIn.accept(new Input.DrawAvailability(round.number(), round.seed()));
        }
        services.checkpoints().prune(round);
        services.restoration().prune(round);
        services.repositories().changes().date(round.number());
    }

    private RoomCaps roomCaps() {
        return new RoomCaps(
                services.repositories().invitations(), services.repositories().allocations());
    }

    private void addBlobber(Round round, NodeId sender, Input.Registration registration) {
        services.registration().register(round, sender, Role.BLOBBER, registration);
        services.sampling().enrol(sender);
        services.repositories().changes().flagHeldBy(sender);
    }

    private void update(Round round, Input.SettingsUpdate update) {
        services.registration().update(round, update);
        if (!update.settings().url().isEmpty()) {
            services.repositories().changes().flagHeldBy(update.id());
        }
    }

    private static Optional<String> output(Object output) {
        return Optional.of(Json.text(output));
    }

    private Object challenge(Round round, Transaction transaction, Input input) {
        if (input instanceof Input.GenerateChallenge call) {
            return services.challengeDraw(round).generate(transaction, call);
        }
        return input instanceof Input.ChallengeResponse response
                ? services.challenges(round).respond(new NodeId(transaction.clientId()), response)
                : services.challenges(round).expire();
    }

    private Object availability(Round round, Transaction transaction, Input input) {
        if (input instanceof Input.ChallengeAvailability request) {
            return services.availabilityDraw(round).ask(transaction, request);
        } else if (input instanceof Input.AttestAvailability call) {
            return services.availability().attest(round, transaction.clientId(), call);
        }
        return input instanceof Input.DrawAvailability
                ? services.availabilityDraw(round).draw(transaction)
                : services.availability().close(round);
    }

    private Optional<String> adoption(Round round, NodeId sender, Input input) {
        if (input instanceof AdoptionCall.AdoptFrom call) {
            services.adoption().allow(sender.hex(), call);
        } else if (input instanceof AdoptionCall.HandInEvidence call) {
            services.adoption().receive(round, sender, call.evidence());
        } else if (input instanceof AdoptionCall.AdoptAllocation call) {
            services.adoption().adopt(round, call);
        } else if (input instanceof AdoptionCall.RenewMarker call) {
            return output(services.resumption().renew(round, sender, call.allocationId()));
        } else {
            services.resumption().resume(round, sender, (AdoptionCall.ResumeSlot) input);
        }
        return Optional.empty();
    }

    private Optional<Outputs.Redeemed> redeem(Round round, NodeId sender, Input.CommitConnection redemption) {
        return redemption.writeMarker().clientId().equals(round.ledger().id())
                ? Optional.of(services.repairs().redeem(round, sender, redemption.writeMarker()))
                : services.commits().redeem(round, sender, redemption);
    }
}
