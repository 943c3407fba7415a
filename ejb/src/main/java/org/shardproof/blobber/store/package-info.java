/** Shards on disk. */
@NullMarked
package org.shardproof.blobber.store;

import org.jspecify.annotations.NullMarked;
