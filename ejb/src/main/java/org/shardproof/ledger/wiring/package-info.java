/** Makes the repositories for a database transaction, and hands each service those that it needs. */
@NullMarked
package org.shardproof.ledger.wiring;

import org.jspecify.annotations.NullMarked;
