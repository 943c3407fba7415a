/** Repair orders, and what becomes of them. */
@NullMarked
package org.shardproof.core.ledger.repair;

import org.jspecify.annotations.NullMarked;
