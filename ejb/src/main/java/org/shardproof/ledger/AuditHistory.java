package org.shardproof.ledger;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.Ruling;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.Overview;
import org.shardproof.core.proof.Outcome;
import org.shardproof.ledger.chain.Chain;

/** The outcomes of the latest challenges, in periods of equally many rounds. */
record AuditHistory(EntityManager entities, long roundMillis) {
    private static final int PERIODS = 30;

    private enum Result {
        PASSED,
        FAILED,
        UNDECIDED
    }

    /** Only an answer has a latency; the time of any other end is a deadline. */
    private record Ended(long round, long rounds, Result result, boolean answered) {}

    Overview.Audits of(String blobberId, long seconds) {
        Chain chain = new Chain(entities);
        long width = Limits.ceilDiv(seconds * 1000, roundMillis * PERIODS);
        long last = chain.height() / width;
        long oldest = Objects.requireNonNullElse(
                entities.createQuery("select min(r.number) from RoundEntity r", Long.class)
                        .getSingleResult(),
                0L);
        long first = Math.max(oldest / width, last - PERIODS + 1);
        Map<Long, List<Ended>> ended = Stream.concat(proofs(blobberId, first * width), pieces(blobberId, first * width))
                .collect(Collectors.groupingBy(one -> one.round() / width));
        return new Overview.Audits(
                oldest == 0
                        ? List.of()
                        : LongStream.rangeClosed(first, last)
                                .mapToObj(at -> period(
                                        chain.header(Math.max(oldest, at * width))
                                                .creationDate(),
                                        ended.getOrDefault(at, List.of())))
                                .toList());
    }

    private Stream<Ended> proofs(String blobberId, long from) {
        return entities.createQuery(
                        "select c.settledRound, c.createdRound, c.outcome, c.blobberId from ChallengeEntity c where c.settledRound >= ?1",
                        Object[].class)
                .setParameter(1, Math.max(1, from))
                .getResultStream()
                .filter(row -> blobberId.isEmpty() || blobberId.equals(row[3]))
                .map(row -> {
                    Outcome outcome = (Outcome) row[2];
                    long round = (Long) row[0];
                    return new Ended(
                            round,
                            round - (Long) row[1],
                            result(outcome == Outcome.PROVED, outcome.isFailure()),
                            outcome == Outcome.PROVED || outcome == Outcome.WRONG || outcome == Outcome.MISSING);
                });
    }

    private Stream<Ended> pieces(String blobberId, long from) {
        return entities.createQuery(
                        "select a.settledRound, a.createdRound, a.ruling from AvailabilityEntity a where a.settledRound >= ?1",
                        Object[].class)
                .setParameter(1, Math.max(1, from))
                .getResultStream()
                .flatMap(row -> {
                    Ruling ruling = Json.parse((String) row[2], Ruling.class);
                    long round = (Long) row[0];
                    Result result = result(
                            ruling.result() == Ruling.Result.AVAILABLE, ruling.result() == Ruling.Result.UNAVAILABLE);
                    return Stream.of(new Ended(round, round - (Long) row[1], result, result != Result.UNDECIDED))
                            .filter(one -> blobberId.isEmpty() || blobberId.equals(ruling.blobberId()));
                });
    }

    private static Result result(boolean passed, boolean failed) {
        if (passed) {
            return Result.PASSED;
        }
        return failed ? Result.FAILED : Result.UNDECIDED;
    }

    private Overview.Period period(long time, List<Ended> ended) {
        long[] millis = ended.stream()
                .filter(Ended::answered)
                .mapToLong(one -> one.rounds() * roundMillis)
                .sorted()
                .toArray();
        ToLongFunction<Result> count =
                result -> ended.stream().filter(one -> one.result() == result).count();
        return new Overview.Period(
                time,
                count.applyAsLong(Result.PASSED),
                count.applyAsLong(Result.FAILED),
                count.applyAsLong(Result.UNDECIDED),
                millis.length == 0 ? 0 : millis[millis.length / 2],
                millis.length == 0 ? 0 : millis[millis.length - 1]);
    }
}
