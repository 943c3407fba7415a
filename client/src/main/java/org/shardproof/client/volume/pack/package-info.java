/** Reads and writes chunks and nodes, which lie in packs. */
@NullMarked
package org.shardproof.client.volume.pack;

import org.jspecify.annotations.NullMarked;
