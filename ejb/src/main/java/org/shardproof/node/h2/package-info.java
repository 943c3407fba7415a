/**
 * Workarounds that make an H2 file safe to hold a node's only copy of its records.
 *
 * <p>By itself H2 does not sync a commit, can lose synced commits in a power cut ({@link OrderedWrites}, {@link
 * HeaderRepair}), and stops taking writes after 67 million commits ({@link ChunkIdReset}). EclipseLink also writes SQL
 * that H2 2 refuses ({@link H2Dialect}).
 *
 * <p>The remedies depend on H2's internal classes and on its file format. H2 comes with the application server and not
 * with this application, so {@link H2Version} refuses any version but the one that they were made for. No other package
 * may import H2.
 */
@NullMarked
package org.shardproof.node.h2;

import org.jspecify.annotations.NullMarked;
