/** Queueing transactions and executing them in rounds, and the books as the database holds them. */
@NullMarked
package org.shardproof.ledger.chain;

import org.jspecify.annotations.NullMarked;
