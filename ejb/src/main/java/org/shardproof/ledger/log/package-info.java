/** Checkpoints of the books, and how much of the log is kept. */
@NullMarked
package org.shardproof.ledger.log;

import org.jspecify.annotations.NullMarked;
