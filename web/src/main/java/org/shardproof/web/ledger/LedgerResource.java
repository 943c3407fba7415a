package org.shardproof.web.ledger;

import org.shardproof.core.ledger.transaction.Transaction;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.access.Viewer;
import org.shardproof.ledger.query.ZusReads;
import org.shardproof.web.request.NodeResource;
import org.shardproof.web.request.Parameters;

/** The base of the ledger's resources. */
public abstract class LedgerResource extends NodeResource {
    static final String CONTRACT = "/nodes/{node}/v1/screst/" + Transaction.STORAGE_CONTRACT;

    Ledger ledger() {
        return request().node(Ledger.class);
    }

    static ZusReads.Page page(long offset, long limit) {
        return new ZusReads.Page(Parameters.offset(offset), limit);
    }

    /** Takes out of a public reply what its sender may not see. */
    Viewer viewer() {
        return ledger().viewer(request().credentials());
    }
}
