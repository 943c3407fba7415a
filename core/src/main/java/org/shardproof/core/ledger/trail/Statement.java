package org.shardproof.core.ledger.trail;

import java.util.List;
import org.shardproof.core.id.AllocationId;

/**
 * All that the ledger's audit trail had of an allocation at the Unix time {@code issued}, for the UTC days {@code from} to
 * {@code to}. A day on which it saw nothing is left out. The incidents are those that lasted into any of the days.
 *
 * @param owner the id of the owner's wallet
 */
public record Statement(
        AllocationId allocation,
        String owner,
        int data,
        int parity,
        long issued,
        String from,
        String to,
        List<TrailDay> days,
        List<Incident> incidents) {}
