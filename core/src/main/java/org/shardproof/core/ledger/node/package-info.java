/** Blobbers and validators as the ledger describes them: their settings, prices, stakes and state. */
@NullMarked
package org.shardproof.core.ledger.node;

import org.jspecify.annotations.NullMarked;
