package org.shardproof.ledger.health;

import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.shardproof.core.Limits;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.health.AuditResultRepository.Ended;
import org.shardproof.ledger.health.AuditResultRepository.Result;

/**
 * The outcomes of the latest challenges, in periods of equal length. Times are those that the ledger signed in its rounds'
 * headers, in whole seconds, since rounds come late under load and not at all while it is stopped.
 */
public final class AuditHistory {
    private static final int PERIODS = 30;

    private final AuditResultRepository results;
    private final ChainRepository chain;

    public AuditHistory(AuditResultRepository results, ChainRepository chain) {
        this.results = results;
        this.chain = chain;
    }

    public Overview.Audits of(NodeId blobberId, long seconds, long now) {
        long oldest = chain.oldestRound();
        if (oldest == 0) {
            return new Overview.Audits(List.of());
        }
        long width = Limits.ceilDiv(seconds, PERIODS);
        long last = now / width;
        long first = Math.max(chain.header(oldest).creationDate() / width, last - PERIODS + 1);
        long from = chain.firstRoundSince(first * width);
        Map<Long, List<Ended>> ended =
                results.since(from, blobberId).collect(Collectors.groupingBy(one -> one.time() / width));
        return new Overview.Audits(LongStream.rangeClosed(first, last)
                .mapToObj(at -> period(at * width, ended.getOrDefault(at, List.of())))
                .toList());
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
