/** What the ledger is told and what it answers. */
@NullMarked
package org.shardproof.core.ledger;

import org.jspecify.annotations.NullMarked;
