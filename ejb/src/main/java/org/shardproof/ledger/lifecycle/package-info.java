/** Creating allocations, reviewing them as time passes, and closing them. */
@NullMarked
package org.shardproof.ledger.lifecycle;

import org.jspecify.annotations.NullMarked;
