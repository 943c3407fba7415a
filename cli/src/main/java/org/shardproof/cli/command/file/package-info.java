/** Commands that store, fetch, list and rearrange files. */
@NullMarked
package org.shardproof.cli.command.file;

import org.jspecify.annotations.NullMarked;
