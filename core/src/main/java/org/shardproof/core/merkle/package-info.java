/** The three commitments to a shard, and the proofs against them. */
@NullMarked
package org.shardproof.core.merkle;

import org.jspecify.annotations.NullMarked;
