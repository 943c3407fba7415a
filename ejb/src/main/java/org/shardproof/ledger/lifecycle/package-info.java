/** What time and payments do to an allocation: reviews, expiry and closing, which ends its challenges and repairs. */
@NullMarked
package org.shardproof.ledger.lifecycle;

import org.jspecify.annotations.NullMarked;
