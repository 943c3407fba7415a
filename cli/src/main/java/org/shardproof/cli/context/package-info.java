/** What a command runs with: the global options, the environment, and a client for the network. */
@NullMarked
package org.shardproof.cli.context;

import org.jspecify.annotations.NullMarked;
