/** The blobbers and validators that the ledger knows, and whether they are up. */
@NullMarked
package org.shardproof.ledger.registry;

import org.jspecify.annotations.NullMarked;
