/**
 * Availability challenges: what is asked of a blobber, how validators vote on its answer, and the verdict that they sign.
 *
 * <p>In JSON and in signed texts, a {@link SignedChallenge} is called {@code summons}, and a {@link CommitmentList} {@code witness}.
 */
@NullMarked
package org.shardproof.core.availability;

import org.jspecify.annotations.NullMarked;
