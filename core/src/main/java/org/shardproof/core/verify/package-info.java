/** What an owner's `verify` and the blobbers exchange. */
@NullMarked
package org.shardproof.core.verify;

import org.jspecify.annotations.NullMarked;
