/** Carries out the ledger's repair orders, by rebuilding a slot from the other slots. */
@NullMarked
package org.shardproof.blobber.repair;

import org.jspecify.annotations.NullMarked;
