/** Proof challenges: what the seed picks, how a blobber answers, and how the answer is judged. */
@NullMarked
package org.shardproof.core.proof;

import org.jspecify.annotations.NullMarked;
