/** The log of an allocation's recorded versions, which the ledger and each blobber store alike. */
@NullMarked
package org.shardproof.node.version;

import org.jspecify.annotations.NullMarked;
