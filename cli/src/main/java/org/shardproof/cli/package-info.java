/** The command line: one class for each command. */
@NullMarked
package org.shardproof.cli;

import org.jspecify.annotations.NullMarked;
