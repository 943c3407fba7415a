package org.shardproof.ledger.trail;

import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.trail.Incident;
import org.shardproof.core.ledger.trail.SignedStatement;
import org.shardproof.core.ledger.trail.Statement;
import org.shardproof.core.ledger.trail.TrailDay;
import org.shardproof.ledger.allocation.AllocationEntity;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.node.NodeContext;

/** Signs what the audit trail has of some days. */
public record Statements(TrailRepository trail, AllocationRepository allocations, NodeContext ledger) {
    private static final int DAYS_AT_ONCE = 366;
    private static final int INCIDENTS_AT_ONCE = 2000;

    /** For the days of those Unix times, up to today. It ends at an earlier day if it would grow too large. */
    public SignedStatement of(AllocationId allocationId, long fromTime, long toTime) {
        AllocationEntity allocation = allocations.require(allocationId);
        long now = ledger.clock().instant().getEpochSecond();
        ShardproofException.require(
                fromTime >= 0 && fromTime <= toTime, ErrorCode.INVALID_PARAMETERS, "the period ends before it begins");
        ShardproofException.require(
                fromTime <= TrailDay.endOf(TrailDay.of(now)),
                ErrorCode.INVALID_PARAMETERS,
                "the period has not begun; by the ledger's clock it is " + TrailDay.of(now) + " in UTC");
        LocalDate from = TrailDay.of(fromTime);
        LocalDate to = Collections.min(List.of(TrailDay.of(Math.min(toTime, now)), from.plusDays(DAYS_AT_ONCE - 1)));
        List<Incident> incidents = trail.incidents(allocationId, from, to, INCIDENTS_AT_ONCE);
        if (incidents.size() == INCIDENTS_AT_ONCE) {
            to = TrailDay.of(
                    Math.max(fromTime, incidents.get(INCIDENTS_AT_ONCE - 1).detected()));
            incidents = trail.incidents(allocationId, from, to, Integer.MAX_VALUE);
        }
        return SignedStatement.of(
                new Statement(
                        allocationId,
                        allocation.owner().id(),
                        allocation.layout().data(),
                        allocation.layout().parity(),
                        now,
                        from.toString(),
                        to.toString(),
                        trail.days(allocationId, from, to),
                        incidents),
                ledger.wallet());
    }
}
