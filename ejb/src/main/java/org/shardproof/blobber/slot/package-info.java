/** The slots that this blobber holds: their terms and markers, and keeping their rows and shard files consistent. */
@NullMarked
package org.shardproof.blobber.slot;

import org.jspecify.annotations.NullMarked;
