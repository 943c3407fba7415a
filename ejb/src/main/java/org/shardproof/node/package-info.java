/** What a node of any role is to its host. The packages below hold what the roles share. */
@NullMarked
package org.shardproof.node;

import org.jspecify.annotations.NullMarked;
