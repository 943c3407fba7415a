/** What the ledger and those whom its operator invites say to each other. */
@NullMarked
package org.shardproof.core.ledger.invitation;

import org.jspecify.annotations.NullMarked;
