/** What is said about the ledger's backups. */
@NullMarked
package org.shardproof.core.ledger.backup;

import org.jspecify.annotations.NullMarked;
