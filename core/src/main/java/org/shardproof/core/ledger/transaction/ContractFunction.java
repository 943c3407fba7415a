package org.shardproof.core.ledger.transaction;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.Json;

/** The functions of the storage contract. The lower-case name is the one on the wire. */
public enum ContractFunction {
    SET_CHARTER(Input.SetRules.class, Use.BUILT_IN),
    CHECKPOINT(Input.Checkpoint.class, Use.BUILT_IN),
    ISSUE(Input.Issue.class, Use.PLAIN),
    ADMIT_NODE(Input.AdmitNode.class, Use.PLAIN),
    ADD_BLOBBER(Input.AddBlobber.class, Use.PLAIN),
    ADD_VALIDATOR(Input.AddValidator.class, Use.PLAIN),
    UPDATE_BLOBBER_SETTINGS(Input.UpdateBlobberSettings.class, Use.PLAIN),
    UPDATE_VALIDATOR_SETTINGS(Input.UpdateValidatorSettings.class, Use.PLAIN),
    BLOBBER_HEALTH_CHECK(Input.BlobberHealthCheck.class, Use.PLAIN),
    VALIDATOR_HEALTH_CHECK(Input.ValidatorHealthCheck.class, Use.PLAIN),
    GO_OFFLINE(Input.GoOffline.class, Use.PLAIN),
    DISK_AWAY(Input.DiskAway.class, Use.PLAIN),
    DRAIN_NODE(Input.DrainNode.class, Use.PLAIN),
    REMOVE_NODE(Input.RemoveNode.class, Use.BUILT_IN),
    REPORT_LOSS(Input.ReportLoss.class, Use.PLAIN),
    REPORT_BAD_BLOCKS(Input.ReportBadBlocks.class, Use.PLAIN),
    REPAIR_FAILED(Input.RepairFailed.class, Use.PLAIN),
    STAKE_POOL_LOCK(Input.StakePoolLock.class, Use.WITH_VALUE),
    STAKE_POOL_UNLOCK(Input.StakePoolUnlock.class, Use.PLAIN),
    COLLECT_REWARD(Input.CollectReward.class, Use.PLAIN),
    NEW_ALLOCATION_REQUEST(Input.NewAllocation.class, Use.WITH_VALUE),
    UPDATE_ALLOCATION(Input.UpdateAllocation.class, Use.PLAIN),
    UPDATE_ALLOCATION_REQUEST(Input.ZusUpdateAllocation.class, Use.WITH_VALUE),
    WRITE_POOL_LOCK(Input.WritePoolLock.class, Use.WITH_VALUE),
    REVIEW_ALLOCATION(Input.ReviewAllocation.class, Use.BUILT_IN),
    CANCEL_ALLOCATION(Input.CancelAllocation.class, Use.PLAIN),
    FINALIZE_ALLOCATION(Input.FinalizeAllocation.class, Use.PLAIN),
    RESUME_ALLOCATION(Input.ResumeAllocation.class, Use.PLAIN),
    REPLACE_BLOBBER(Input.ReplaceBlobber.class, Use.PLAIN),
    COMMIT_OBJECTS(Input.CommitObjects.class, Use.PLAIN),
    ROLLBACK_OBJECTS(Input.RollbackObjects.class, Use.PLAIN),
    RESTORE_ALLOCATION(Input.RestoreAllocation.class, Use.PLAIN),
    RESTORE_VERSIONS(Input.RestoreVersions.class, Use.PLAIN),
    ADOPT_FROM(AdoptionCall.AdoptFrom.class, Use.PLAIN),
    HAND_IN_EVIDENCE(AdoptionCall.HandInEvidence.class, Use.PLAIN),
    ADOPT_ALLOCATION(AdoptionCall.AdoptAllocation.class, Use.BUILT_IN),
    RENEW_MARKER(AdoptionCall.RenewMarker.class, Use.PLAIN),
    RESUME_SLOT(AdoptionCall.ResumeSlot.class, Use.PLAIN),
    ADD_SHARE(Input.AddShare.class, Use.PLAIN),
    REVOKE_SHARE(Input.RevokeShare.class, Use.PLAIN),
    NEW_READ_POOL(Input.NewReadPool.class, Use.PLAIN),
    READ_POOL_LOCK(Input.ReadPoolLock.class, Use.WITH_VALUE),
    READ_POOL_UNLOCK(Input.ReadPoolUnlock.class, Use.PLAIN),
    READ_REDEEM(Input.ReadRedeem.class, Use.PLAIN),
    COMMIT_CONNECTION(Input.CommitConnection.class, Use.PLAIN),
    GENERATE_CHALLENGE(Input.GenerateChallenge.class, Use.BUILT_IN),
    CHALLENGE_RESPONSE(Input.ChallengeResponse.class, Use.PLAIN),
    SHOW_TICKETS(Input.ShowTickets.class, Use.PLAIN),
    EXPIRE_CHALLENGES(Input.ExpireChallenges.class, Use.BUILT_IN),
    REPAIR_MARKER(Input.RepairMarker.class, Use.PLAIN),
    CHALLENGE_AVAILABILITY(Input.ChallengeAvailability.class, Use.WITH_VALUE),
    DRAW_AVAILABILITY(Input.DrawAvailability.class, Use.BUILT_IN),
    ATTEST_AVAILABILITY(Input.AttestAvailability.class, Use.PLAIN),
    CLOSE_AVAILABILITY(Input.CloseAvailability.class, Use.BUILT_IN);

    private enum Use {
        PLAIN,
        WITH_VALUE,
        BUILT_IN
    }

    private final Class<? extends Input> input;
    private final Use use;

    ContractFunction(Class<? extends Input> input, Use use) {
        this.input = input;
        this.use = use;
    }

    public String wire() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether its input has object records, which may be large, and which the ledger keeps no copy of. */
    public boolean carriesRecords() {
        return this == COMMIT_OBJECTS || this == RESTORE_VERSIONS || this == HAND_IN_EVIDENCE;
    }

    /** Whether its input can name a file or a share's recipient, so that the public log has only its hash. */
    public boolean isPrivate() {
        return switch (this) {
            case COMMIT_OBJECTS,
                    ROLLBACK_OBJECTS,
                    RESTORE_VERSIONS,
                    ADD_SHARE,
                    REVOKE_SHARE,
                    REPORT_BAD_BLOCKS,
                    REPAIR_FAILED,
                    REPAIR_MARKER,
                    HAND_IN_EVIDENCE,
                    RENEW_MARKER,
                    RESUME_SLOT,
                    CHALLENGE_AVAILABILITY -> true;
            default -> false;
        };
    }

    public static ContractFunction fromWire(String name) {
        return Arrays.stream(values())
                .filter(function -> function.wire().equals(name))
                .findFirst()
                .orElseThrow(() ->
                        new ShardproofException(ErrorCode.INVALID_PARAMETERS, "the contract has no such function"));
    }

    /** A value that no pool would take is refused, not kept. */
    public void checkCallable(boolean byLedger, long value) {
        ShardproofException.require(
                byLedger || use != Use.BUILT_IN, ErrorCode.INVALID_OPERATION, "only the ledger calls " + wire());
        ShardproofException.require(
                value == 0 || use == Use.WITH_VALUE, ErrorCode.INVALID_PARAMETERS, wire() + " takes no value");
    }

    static ContractFunction of(Input given) {
        return Arrays.stream(values())
                .filter(function -> function.input.isInstance(given))
                .findFirst()
                .orElseThrow();
    }

    /** A function without fields ignores its input, and an absent one is empty. */
    Input parse(@Nullable JsonNode given) {
        return given == null || given.isNull() || input.getRecordComponents().length == 0
                ? Json.parse("{}", input)
                : Json.parse(given, input);
    }
}
