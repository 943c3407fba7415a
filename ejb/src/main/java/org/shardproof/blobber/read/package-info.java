/** Listings and downloads. */
@NullMarked
package org.shardproof.blobber.read;

import org.jspecify.annotations.NullMarked;
