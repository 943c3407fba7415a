/** Which chunks are stored already. It is a cache, and no read needs it. */
@NullMarked
package org.shardproof.client.volume.index;

import org.jspecify.annotations.NullMarked;
