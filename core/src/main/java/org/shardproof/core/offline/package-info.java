/** Codes a file into a directory of shards and back, without a network or a key. */
@NullMarked
package org.shardproof.core.offline;

import org.jspecify.annotations.NullMarked;
