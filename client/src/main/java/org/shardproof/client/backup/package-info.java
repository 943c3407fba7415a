/** The ledger's backups, as its server writes them, blobbers keep them, and the command line restores them. */
@NullMarked
package org.shardproof.client.backup;

import org.jspecify.annotations.NullMarked;
