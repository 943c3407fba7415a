/** Drops expired versions and frees what no other needs. Nothing else deletes a pack. */
@NullMarked
package org.shardproof.client.volume.prune;

import org.jspecify.annotations.NullMarked;
