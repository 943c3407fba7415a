/** Commands that erasure-code a file offline. */
@NullMarked
package org.shardproof.cli.command.coding;

import org.jspecify.annotations.NullMarked;
