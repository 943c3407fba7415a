/** A blobber's routes. */
@NullMarked
package org.shardproof.web.blobber;

import org.jspecify.annotations.NullMarked;
