/** Availability challenges: what is asked of a blobber, how validators vote on its answer, and the verdict that they sign. */
@NullMarked
package org.shardproof.core.availability;

import org.jspecify.annotations.NullMarked;
