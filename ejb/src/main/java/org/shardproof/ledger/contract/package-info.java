/** The storage contract: which transactions are queued, and which service each call goes to. */
@NullMarked
package org.shardproof.ledger.contract;

import org.jspecify.annotations.NullMarked;
