/** Finds a volume's versions among its objects, and publishes new ones. */
@NullMarked
package org.shardproof.client.volume.store;

import org.jspecify.annotations.NullMarked;
