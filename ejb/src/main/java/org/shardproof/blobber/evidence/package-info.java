/** What a blobber keeps so that its allocations can be read, and adopted, without their ledger. */
@NullMarked
package org.shardproof.blobber.evidence;

import org.jspecify.annotations.NullMarked;
