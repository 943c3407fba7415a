/** Checks a ledger from outside, by replaying its public log. */
@NullMarked
package org.shardproof.core.audit;

import org.jspecify.annotations.NullMarked;
