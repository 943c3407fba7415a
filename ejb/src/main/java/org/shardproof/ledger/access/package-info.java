/** Who may read an allocation or see its details, and how much they have read. */
@NullMarked
package org.shardproof.ledger.access;

import org.jspecify.annotations.NullMarked;
