/** Storing objects: coding, staging on the blobbers, and the commit. */
@NullMarked
package org.shardproof.client.objects.write;

import org.jspecify.annotations.NullMarked;
