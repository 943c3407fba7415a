/** The table of an allocation's object records, which the ledger and each blobber store alike. */
@NullMarked
package org.shardproof.node.records;

import org.jspecify.annotations.NullMarked;
