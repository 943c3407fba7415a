/** A blobber's part in an owner's `verify`. */
@NullMarked
package org.shardproof.blobber.verify;

import org.jspecify.annotations.NullMarked;
