/** The entry point of the command line, and the list of its commands. No other package depends on this one. */
@NullMarked
package org.shardproof.cli;

import org.jspecify.annotations.NullMarked;
