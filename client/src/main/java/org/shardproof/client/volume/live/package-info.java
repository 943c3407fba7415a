/** A volume that one long-running process reads and writes for many callers at once, as the gateway does. */
@NullMarked
package org.shardproof.client.volume.live;

import org.jspecify.annotations.NullMarked;
