/** The directory tree of a slot, as rows in the blobber's database. */
@NullMarked
package org.shardproof.blobber.tree;

import org.jspecify.annotations.NullMarked;
