/** Invitations: who may take one, and the operator's transactions that it leads to. */
@NullMarked
package org.shardproof.ledger.invitation;

import org.jspecify.annotations.NullMarked;
