/** The validator: it judges proofs and signs tickets. */
@NullMarked
package org.shardproof.validator;

import org.jspecify.annotations.NullMarked;
