/** The object layer, which stores objects on blobbers and knows nothing of local trees. This package has what its reads and writes share. */
@NullMarked
package org.shardproof.client.objects;

import org.jspecify.annotations.NullMarked;
