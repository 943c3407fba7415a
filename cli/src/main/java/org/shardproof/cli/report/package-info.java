/** Writes fixity reports, and checks them. docs/formats.md has their format. */
@NullMarked
package org.shardproof.cli.report;

import org.jspecify.annotations.NullMarked;
