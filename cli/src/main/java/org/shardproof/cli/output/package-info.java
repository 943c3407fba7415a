/** What commands print: results, progress and errors. */
@NullMarked
package org.shardproof.cli.output;

import org.jspecify.annotations.NullMarked;
