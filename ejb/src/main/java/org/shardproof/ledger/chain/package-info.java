/** Accepting transactions and sealing them into rounds. */
@NullMarked
package org.shardproof.ledger.chain;

import org.jspecify.annotations.NullMarked;
