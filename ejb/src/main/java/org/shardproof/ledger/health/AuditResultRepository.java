package org.shardproof.ledger.health;

import jakarta.persistence.EntityManager;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.proof.Outcome;

/** Reads how challenges of both kinds have ended. */
public final class AuditResultRepository {
    enum Result {
        PASSED,
        FAILED,
        UNDECIDED
    }

    /** Only an answer has a latency; the time of any other end is a deadline. */
    record Ended(long time, Result result, OptionalLong seconds) {}

    private final EntityManager entities;

    public AuditResultRepository(EntityManager entities) {
        this.entities = entities;
    }

    /** An empty id matches every blobber. */
    Stream<Ended> since(long round, NodeId blobberId) {
        return Stream.concat(proofs(blobberId, round), pieces(blobberId, round));
    }

    /** Each row has the header of the round that settled it, that of the one that opened it if it is still kept, and the columns. */
    private Stream<Object[]> settledSince(long round, String entity, String columns) {
        return entities.createQuery(
                        "select settled.header, opened.header, " + columns + " from " + entity + " c"
                                + " join RoundEntity settled on settled.number = c.settledRound"
                                + " left join RoundEntity opened on opened.number = c.createdRound"
                                + " where c.settledRound >= ?1",
                        Object[].class)
                .setParameter(1, round)
                .getResultStream();
    }

    private static long timeOf(Object header) {
        return Json.parse((String) header, RoundHeader.class).creationDate();
    }

    private Stream<Ended> proofs(NodeId blobberId, long from) {
        return settledSince(from, "ChallengeEntity", "c.outcome, c.blobberId")
                .filter(row -> blobberId.isEmpty() || blobberId.hex().equals(row[3]))
                .map(row -> {
                    Outcome outcome = (Outcome) row[2];
                    return ended(
                            row,
                            result(outcome == Outcome.PROVED, outcome.isFailure()),
                            outcome == Outcome.PROVED || outcome == Outcome.WRONG || outcome == Outcome.MISSING);
                });
    }

    private Stream<Ended> pieces(NodeId blobberId, long from) {
        return settledSince(from, "AvailabilityEntity", "c.verdict").flatMap(row -> {
            AvailabilityVerdict verdict = Json.parse((String) row[2], AvailabilityVerdict.class);
            Result result = result(
                    verdict.result() == AvailabilityVerdict.Result.AVAILABLE,
                    verdict.result() == AvailabilityVerdict.Result.UNAVAILABLE);
            return blobberId.isEmpty() || blobberId.equals(verdict.blobberId())
                    ? Stream.of(ended(row, result, result != Result.UNDECIDED))
                    : Stream.empty();
        });
    }

    private static Ended ended(Object[] row, Result result, boolean answered) {
        long time = timeOf(row[0]);
        return new Ended(
                time,
                result,
                answered && row[1] != null
                        ? OptionalLong.of(Math.max(0, time - timeOf(row[1])))
                        : OptionalLong.empty());
    }

    private static Result result(boolean passed, boolean failed) {
        if (passed) {
            return Result.PASSED;
        }
        return failed ? Result.FAILED : Result.UNDECIDED;
    }
}
