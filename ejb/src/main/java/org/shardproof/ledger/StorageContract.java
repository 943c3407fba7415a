package org.shardproof.ledger;

import com.fasterxml.jackson.databind.JsonNode;
import jakarta.persistence.EntityManager;
import java.util.Optional;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.BlobberInfo;
import org.shardproof.core.ledger.ContractFunction;
import org.shardproof.core.ledger.Input;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.Transaction;
import org.shardproof.ledger.allocation.Allocations;
import org.shardproof.ledger.allocation.Commits;
import org.shardproof.ledger.chain.Contract;
import org.shardproof.ledger.chain.Round;
import org.shardproof.ledger.challenge.ChallengeDraw;
import org.shardproof.ledger.challenge.Challenges;
import org.shardproof.ledger.read.ReadMarkers;
import org.shardproof.ledger.read.SharedReads;
import org.shardproof.ledger.registry.Registry;
import org.shardproof.ledger.repair.RepairPlanner;
import org.shardproof.ledger.repair.Repairs;

/** Routes each call to the rule that handles it. */
final class StorageContract implements Contract {

    @Override
    public String execute(EntityManager entities, Round round, Transaction transaction) {
        Transaction.Call call = Json.parse(transaction.transactionData(), Transaction.Call.class);
        String sender = transaction.clientId();
        Registry registry = new Registry(entities);
        return switch (ContractFunction.fromWire(call.name())) {
            case ADD_BLOBBER -> {
                Input.AddBlobber blobber = input(call, Input.AddBlobber.class);
                BlobberInfo.StakePool pool = blobber.stakePoolSettings();
                String delegate = pool == null ? "" : pool.delegateWallet();
                yield done(
                        () -> registry.register(round, sender, Role.BLOBBER, blobber.name(), blobber.url(), delegate));
            }
            case UPDATE_BLOBBER_SETTINGS ->
                done(() -> registry.updateSettings(sender, input(call, Input.UpdateBlobberSettings.class)));
            case ADD_VALIDATOR -> {
                Input.AddValidator validator = input(call, Input.AddValidator.class);
                yield done(
                        () -> registry.register(round, sender, Role.VALIDATOR, validator.name(), validator.url(), ""));
            }
            case BLOBBER_HEALTH_CHECK -> done(() -> registry.healthCheck(round, sender, Role.BLOBBER));
            case VALIDATOR_HEALTH_CHECK -> done(() -> registry.healthCheck(round, sender, Role.VALIDATOR));
            case GO_OFFLINE -> done(() -> registry.goOffline(round, sender));
            case NEW_ALLOCATION_REQUEST ->
                Json.text(new Allocations(entities).create(round, transaction, input(call, Input.NewAllocation.class)));
            case COMMIT_OBJECTS ->
                done(() -> new Commits(entities).recordObjects(round, sender, input(call, Input.CommitObjects.class)));
            case ROLLBACK_OBJECTS ->
                done(() -> new Commits(entities).rollBack(round, sender, input(call, Input.RollbackObjects.class)));
            case ADD_SHARE ->
                done(() -> new SharedReads(entities)
                        .add(sender, input(call, Input.AddShare.class).share()));
            case REVOKE_SHARE ->
                done(() -> new SharedReads(entities).revoke(sender, input(call, Input.RevokeShare.class)));
            case READ_REDEEM ->
                done(() -> new ReadMarkers(entities)
                        .redeem(sender, input(call, Input.ReadRedeem.class).readMarker()));
            case COMMIT_CONNECTION ->
                done(() -> redeem(entities, round, sender, input(call, Input.CommitConnection.class)));
            case GENERATE_CHALLENGE ->
                Json.text(new ChallengeDraw(entities, round)
                        .generate(transaction, input(call, Input.GenerateChallenge.class)));
            case CHALLENGE_RESPONSE ->
                Json.text(new Challenges(entities).respond(round, sender, input(call, Input.ChallengeResponse.class)));
            case REPAIR_MARKER ->
                Json.text(new Repairs(entities).countersign(round, sender, input(call, Input.RepairMarker.class)));
        };
    }

    @Override
    public void endRound(EntityManager entities, Round round) {
        new Challenges(entities).expire(round);
        new RepairPlanner(entities, round).plan();
    }

    @Override
    public Optional<Input> builtIn(EntityManager entities, Round round) {
        return new ChallengeDraw(entities, round).isDue()
                ? Optional.of(new Input.GenerateChallenge(round.number(), round.seed()))
                : Optional.empty();
    }

    private static void redeem(EntityManager entities, Round round, String sender, Input.CommitConnection redemption) {
        if (redemption.writeMarker().clientId().equals(round.ledger().id())) {
            new Repairs(entities).redeem(round, sender, redemption.writeMarker());
        } else {
            new Commits(entities).redeem(round, sender, redemption);
        }
    }

    private static <T> T input(Transaction.Call call, Class<T> type) {
        JsonNode input = call.input();
        if (input == null) {
            throw new ShardproofException(ErrorCode.INVALID_PARAMETERS, call.name() + " needs an input");
        }
        return Json.parse(input, type);
    }

    private static String done(Runnable effect) {
        effect.run();
        return "";
    }
}
