/** Reads an allocation from what its blobbers keep, while the ledger is down, gone, or behind them. */
@NullMarked
package org.shardproof.client.objects.evidence;

import org.jspecify.annotations.NullMarked;
