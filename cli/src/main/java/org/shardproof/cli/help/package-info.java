/** The help pages and shell completion. */
@NullMarked
package org.shardproof.cli.help;

import org.jspecify.annotations.NullMarked;
