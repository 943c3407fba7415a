/** The Jakarta Batch job that rebuilds a slot. The rules are in {@code blobber.repair}. */
@NullMarked
package org.shardproof.batch;

import org.jspecify.annotations.NullMarked;
