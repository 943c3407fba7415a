/** The registered shares, which the ledger and each blobber store alike. */
@NullMarked
package org.shardproof.node.share;

import org.jspecify.annotations.NullMarked;
