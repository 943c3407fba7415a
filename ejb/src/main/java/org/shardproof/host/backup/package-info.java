/** Backs up the ledger that this server hosts, and brings it back. It is the server's work, since a backup holds all its nodes' keys. */
@NullMarked
package org.shardproof.host.backup;

import org.jspecify.annotations.NullMarked;
