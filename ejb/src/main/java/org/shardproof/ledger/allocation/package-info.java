/** Allocations, their slots and object records, and the markers that seal them. */
@NullMarked
package org.shardproof.ledger.allocation;

import org.jspecify.annotations.NullMarked;
