/** What the ledger knows of its backups, and what it takes back from blobbers after a restore. */
@NullMarked
package org.shardproof.ledger.backup;

import org.jspecify.annotations.NullMarked;
