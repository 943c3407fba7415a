/** Takes over, from what their blobbers keep, the allocations that this ledger has no record of. */
@NullMarked
package org.shardproof.ledger.adoption;

import org.jspecify.annotations.NullMarked;
