/** Storing files: coding, staging on the blobbers, and the commit. */
@NullMarked
package org.shardproof.client.write;

import org.jspecify.annotations.NullMarked;
