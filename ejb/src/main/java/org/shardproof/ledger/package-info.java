/** The ledger: it orders transactions into rounds, keeps the network's records, and orders repairs. */
@NullMarked
package org.shardproof.ledger;

import org.jspecify.annotations.NullMarked;
