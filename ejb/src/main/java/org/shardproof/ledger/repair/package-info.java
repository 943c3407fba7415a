/** The repair queue: ordering rebuilds, countersigning them and moving slots. */
@NullMarked
package org.shardproof.ledger.repair;

import org.jspecify.annotations.NullMarked;
