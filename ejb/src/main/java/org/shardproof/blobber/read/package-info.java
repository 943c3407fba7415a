/** Listings, downloads, payment for them, and the reads that validators make. */
@NullMarked
package org.shardproof.blobber.read;

import org.jspecify.annotations.NullMarked;
