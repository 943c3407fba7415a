/** Commands that list, name, restore and prune the versions of a volume. */
@NullMarked
package org.shardproof.cli.command.history;

import org.jspecify.annotations.NullMarked;
