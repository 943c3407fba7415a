/** Reading files and shards back, with every block checked. */
@NullMarked
package org.shardproof.client.read;

import org.jspecify.annotations.NullMarked;
