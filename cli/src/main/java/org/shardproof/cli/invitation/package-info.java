/** Getting into a network: tokens, the first connection, and a machine's claim. */
@NullMarked
package org.shardproof.cli.invitation;

import org.jspecify.annotations.NullMarked;
