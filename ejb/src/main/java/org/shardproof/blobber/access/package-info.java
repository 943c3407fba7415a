/** Who sent a request, and what they may read or change. */
@NullMarked
package org.shardproof.blobber.access;

import org.jspecify.annotations.NullMarked;
