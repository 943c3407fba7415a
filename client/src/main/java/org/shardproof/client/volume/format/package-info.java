/** What a volume stores, to the byte, as docs/internals/volumes.md describes it. */
@NullMarked
package org.shardproof.client.volume.format;

import org.jspecify.annotations.NullMarked;
