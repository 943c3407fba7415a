/** Commands that set up, start and stop this home's server. */
@NullMarked
package org.shardproof.cli.command.server;

import org.jspecify.annotations.NullMarked;
