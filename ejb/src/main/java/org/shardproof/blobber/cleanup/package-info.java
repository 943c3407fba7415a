/** Deletes data that is no longer needed: replaced shards, and whole slots. */
@NullMarked
package org.shardproof.blobber.cleanup;

import org.jspecify.annotations.NullMarked;
