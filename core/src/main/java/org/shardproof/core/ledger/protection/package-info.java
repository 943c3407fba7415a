/** An allocation's protection, which is part of its signed tree, and the rule that the ledger and each blobber apply to commits. */
@NullMarked
package org.shardproof.core.ledger.protection;

import org.jspecify.annotations.NullMarked;
