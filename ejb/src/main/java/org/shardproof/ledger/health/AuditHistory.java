package org.shardproof.ledger.health;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.shardproof.core.Limits;
import org.shardproof.core.availability.AvailabilityVerdict;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.round.RoundHeader;
import org.shardproof.core.proof.Outcome;
import org.shardproof.ledger.chain.ChainRepository;

/**
 * The outcomes of the latest challenges, in periods of equal length. Times are those that the ledger signed in its rounds'
 * headers, in whole seconds, since rounds come late under load and not at all while it is stopped.
 */
public record AuditHistory(EntityManager entities) {
    private static final int PERIODS = 30;

    private enum Result {
        PASSED,
        FAILED,
        UNDECIDED
    }

    /** Only an answer has a latency; the time of any other end is a deadline. */
    private record Ended(long time, Result result, OptionalLong seconds) {}

    public Overview.Audits of(String blobberId, long seconds, long now) {
        ChainRepository chain = new ChainRepository(entities);
        Long oldest = entities.createQuery("select min(r.number) from RoundEntity r", Long.class)
                .getSingleResult();
        if (oldest == null) {
            return new Overview.Audits(List.of());
        }
        long width = Limits.ceilDiv(seconds, PERIODS);
        long last = now / width;
        long first = Math.max(chain.header(oldest).creationDate() / width, last - PERIODS + 1);
        long from = firstRoundSince(first * width, chain, oldest);
        Map<Long, List<Ended>> ended = Stream.concat(proofs(blobberId, from), pieces(blobberId, from))
                .collect(Collectors.groupingBy(one -> one.time() / width));
        return new Overview.Audits(LongStream.rangeClosed(first, last)
                .mapToObj(at -> period(at * width, ended.getOrDefault(at, List.of())))
                .toList());
    }

    private static long firstRoundSince(long time, ChainRepository chain, long oldest) {
        long low = oldest;
        long high = chain.height() + 1;
        while (low < high) {
            long middle = (low + high) / 2;
            if (chain.header(middle).creationDate() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private Stream<Ended> proofs(String blobberId, long from) {
        return settledSince(from, "ChallengeEntity", "c.outcome, c.blobberId")
                .filter(row -> blobberId.isEmpty() || blobberId.equals(row[3]))
                .map(row -> {
                    Outcome outcome = (Outcome) row[2];
                    return ended(
                            row,
                            result(outcome == Outcome.PROVED, outcome.isFailure()),
                            outcome == Outcome.PROVED || outcome == Outcome.WRONG || outcome == Outcome.MISSING);
                });
    }

    private Stream<Ended> pieces(String blobberId, long from) {
        return settledSince(from, "AvailabilityEntity", "c.ruling").flatMap(row -> {
            AvailabilityVerdict ruling = Json.parse((String) row[2], AvailabilityVerdict.class);
            Result result = result(
                    ruling.result() == AvailabilityVerdict.Result.AVAILABLE,
                    ruling.result() == AvailabilityVerdict.Result.UNAVAILABLE);
            return blobberId.isEmpty() || blobberId.equals(ruling.blobberId())
                    ? Stream.of(ended(row, result, result != Result.UNDECIDED))
                    : Stream.empty();
        });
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

    private static Ended ended(Object[] row, Result result, boolean answered) {
        long time = timeOf(row[0]);
        return new Ended(
                time,
                result,
                answered && row[1] != null
                        ? OptionalLong.of(Math.max(0, time - timeOf(row[1])))
                        : OptionalLong.empty());
    }

    private static long timeOf(Object header) {
        return Json.parse((String) header, RoundHeader.class).creationDate();
    }

    private static Result result(boolean passed, boolean failed) {
        if (passed) {
            return Result.PASSED;
        }
        return failed ? Result.FAILED : Result.UNDECIDED;
    }

    private static Overview.Period period(long time, List<Ended> ended) {
        long[] millis = ended.stream()
                .flatMapToLong(one -> one.seconds().stream())
                .map(seconds -> seconds * 1000)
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
