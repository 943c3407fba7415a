/** Commands that show whether files and nodes are healthy, and look for damage. */
@NullMarked
package org.shardproof.cli.command.health;

import org.jspecify.annotations.NullMarked;
