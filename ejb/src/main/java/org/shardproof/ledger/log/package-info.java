/** The public log: what anybody can read of it, its checkpoints, and how much of it is kept. */
@NullMarked
package org.shardproof.ledger.log;

import org.jspecify.annotations.NullMarked;
