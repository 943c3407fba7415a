/** Commands that rent storage. */
@NullMarked
package org.shardproof.cli.command.allocation;

import org.jspecify.annotations.NullMarked;
