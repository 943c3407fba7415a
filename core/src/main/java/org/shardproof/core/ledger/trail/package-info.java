/** An allocation's audit trail: the daily totals and the incidents that the ledger keeps for good. */
@NullMarked
package org.shardproof.core.ledger.trail;

import org.jspecify.annotations.NullMarked;
