/** Who may read an allocation, and how much they have read. */
@NullMarked
package org.shardproof.ledger.read;

import org.jspecify.annotations.NullMarked;
