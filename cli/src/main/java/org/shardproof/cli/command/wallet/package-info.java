/** Commands for a wallet: its key, its credits and stakes, and the network that it uses. */
@NullMarked
package org.shardproof.cli.command.wallet;

import org.jspecify.annotations.NullMarked;
