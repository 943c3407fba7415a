/** The answers to the ledger's read routes. */
@NullMarked
package org.shardproof.ledger.query;

import org.jspecify.annotations.NullMarked;
