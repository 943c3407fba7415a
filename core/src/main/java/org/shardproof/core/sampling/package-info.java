/** Sampling: the ledger's order to fetch some blocks from a blobber, and what came of it. */
@NullMarked
package org.shardproof.core.sampling;

import org.jspecify.annotations.NullMarked;
