/** Reports to the ledger the allocations in which this blobber has lost data. */
@NullMarked
package org.shardproof.blobber.loss;

import org.jspecify.annotations.NullMarked;
