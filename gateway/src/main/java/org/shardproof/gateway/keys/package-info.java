/** Who may use the gateway. Keys lie in the home and not in the volume, so that no restore revives a revoked one. */
@NullMarked
package org.shardproof.gateway.keys;

import org.jspecify.annotations.NullMarked;
