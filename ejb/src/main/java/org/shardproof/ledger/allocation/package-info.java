/** Allocations, their slots and object records, and the commits that change them. */
@NullMarked
package org.shardproof.ledger.allocation;

import org.jspecify.annotations.NullMarked;
