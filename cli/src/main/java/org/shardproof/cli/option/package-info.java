/** Options and value converters that several commands share. */
@NullMarked
package org.shardproof.cli.option;

import org.jspecify.annotations.NullMarked;
