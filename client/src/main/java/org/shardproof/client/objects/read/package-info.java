/** Reading objects and shards back, with every block verified. */
@NullMarked
package org.shardproof.client.objects.read;

import org.jspecify.annotations.NullMarked;
