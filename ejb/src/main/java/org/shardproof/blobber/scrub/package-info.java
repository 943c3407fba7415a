/** Reads all stored data from time to time, to find what is missing or corrupt. */
@NullMarked
package org.shardproof.blobber.scrub;

import org.jspecify.annotations.NullMarked;
