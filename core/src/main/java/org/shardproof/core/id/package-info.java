/** The ids of allocations and nodes. */
@NullMarked
package org.shardproof.core.id;

import org.jspecify.annotations.NullMarked;
