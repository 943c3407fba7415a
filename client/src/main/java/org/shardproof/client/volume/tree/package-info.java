/** Sorted trees that are never changed in place: directories, the chunks of large files, and relocations. */
@NullMarked
package org.shardproof.client.volume.tree;

import org.jspecify.annotations.NullMarked;
