/** The blobber: it stores shards, serves them, proves that it has them, and rebuilds slots. */
@NullMarked
package org.shardproof.blobber;

import org.jspecify.annotations.NullMarked;
