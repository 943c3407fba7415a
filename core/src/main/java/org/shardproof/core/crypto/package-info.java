/** Hashes, keys and signatures. The primitives come from the JDK and Bouncy Castle. */
@NullMarked
package org.shardproof.core.crypto;

import org.jspecify.annotations.NullMarked;
