/** Keeps the blobber's copies of the ledger's state up to date, and reconciles the two after a restore. */
@NullMarked
package org.shardproof.blobber.sync;

import org.jspecify.annotations.NullMarked;
