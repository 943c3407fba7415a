/** Sampling: a random piece from every blobber once a cycle, and the ledger's own recheck of an accusation. */
@NullMarked
package org.shardproof.ledger.sampling;

import org.jspecify.annotations.NullMarked;
