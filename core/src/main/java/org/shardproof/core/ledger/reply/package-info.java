/** The bodies of the ledger's replies. */
@NullMarked
package org.shardproof.core.ledger.reply;

import org.jspecify.annotations.NullMarked;
