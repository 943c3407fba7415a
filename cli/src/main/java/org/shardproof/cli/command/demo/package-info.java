/** Commands that cause damage on purpose, to show how the network recovers. */
@NullMarked
package org.shardproof.cli.command.demo;

import org.jspecify.annotations.NullMarked;
