/** Parts of the background workers: polling the ledger, sending it transactions, and the heartbeat. */
@NullMarked
package org.shardproof.node.worker;

import org.jspecify.annotations.NullMarked;
