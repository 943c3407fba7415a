/** What the blobber holds of each allocation: its tree, its markers and who may touch them. */
@NullMarked
package org.shardproof.blobber.holding;

import org.jspecify.annotations.NullMarked;
