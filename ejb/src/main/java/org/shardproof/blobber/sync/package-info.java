/** Keeps the blobber's copies of what the ledger decides: its allocations and its settings. */
@NullMarked
package org.shardproof.blobber.sync;

import org.jspecify.annotations.NullMarked;
