/** Commands that administer nodes and the ledger. */
@NullMarked
package org.shardproof.cli.command.node;

import org.jspecify.annotations.NullMarked;
