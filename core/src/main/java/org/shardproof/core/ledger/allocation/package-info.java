/** An allocation as the ledger shows it, in full or to a stranger. */
@NullMarked
package org.shardproof.core.ledger.allocation;

import org.jspecify.annotations.NullMarked;
