/** An allocation's directory tree: paths, hashes and edits. */
@NullMarked
package org.shardproof.core.tree;

import org.jspecify.annotations.NullMarked;
