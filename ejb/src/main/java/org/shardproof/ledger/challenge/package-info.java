/** Proof challenges: drawing them, and settling them from tickets or by time. */
@NullMarked
package org.shardproof.ledger.challenge;

import org.jspecify.annotations.NullMarked;
