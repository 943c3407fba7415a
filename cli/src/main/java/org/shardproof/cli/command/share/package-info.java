/** Commands that share files with other wallets. */
@NullMarked
package org.shardproof.cli.command.share;

import org.jspecify.annotations.NullMarked;
