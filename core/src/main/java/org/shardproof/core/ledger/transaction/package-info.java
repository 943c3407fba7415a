/** Transactions, and the inputs and outputs of the storage contract. */
@NullMarked
package org.shardproof.core.ledger.transaction;

import org.jspecify.annotations.NullMarked;
