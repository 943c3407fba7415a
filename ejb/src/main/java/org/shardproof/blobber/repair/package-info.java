/** Carrying out the ledger's repair orders, and letting go of slots that have moved. */
@NullMarked
package org.shardproof.blobber.repair;

import org.jspecify.annotations.NullMarked;
