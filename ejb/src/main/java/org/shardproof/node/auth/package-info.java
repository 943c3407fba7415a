/** Finds out who signed a request, and refuses one that is replayed. */
@NullMarked
package org.shardproof.node.auth;

import org.jspecify.annotations.NullMarked;
