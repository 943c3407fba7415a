/** Keeps each allocation's audit trail, which outlasts the log. */
@NullMarked
package org.shardproof.ledger.trail;

import org.jspecify.annotations.NullMarked;
