/** The volume layer: versions, history, shares and pruning. It builds on the object layer. */
@NullMarked
package org.shardproof.client.volume;

import org.jspecify.annotations.NullMarked;
