/** Rounds, and the proof that a transaction was executed in one. */
@NullMarked
package org.shardproof.core.ledger.round;

import org.jspecify.annotations.NullMarked;
