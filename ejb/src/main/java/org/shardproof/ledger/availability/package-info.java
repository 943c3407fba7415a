/** Availability challenges on the ledger: which piece is asked for, and what follows from the verdict. */
@NullMarked
package org.shardproof.ledger.availability;

import org.jspecify.annotations.NullMarked;
