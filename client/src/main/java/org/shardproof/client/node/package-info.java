/** Typed clients for each role's routes. */
@NullMarked
package org.shardproof.client.node;

import org.jspecify.annotations.NullMarked;
