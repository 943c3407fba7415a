/** How safe the stored files are, and the alerts and warnings that follow from that. */
@NullMarked
package org.shardproof.ledger.health;

import org.jspecify.annotations.NullMarked;
