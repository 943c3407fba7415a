/** The ledger's routes. */
@NullMarked
package org.shardproof.web.ledger;

import org.jspecify.annotations.NullMarked;
