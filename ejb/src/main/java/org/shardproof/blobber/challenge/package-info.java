/** Answering the ledger's challenges. */
@NullMarked
package org.shardproof.blobber.challenge;

import org.jspecify.annotations.NullMarked;
