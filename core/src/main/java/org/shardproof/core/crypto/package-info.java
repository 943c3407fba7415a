/** Keys and signatures. The primitives come from the JDK, Bouncy Castle and Milagro. */
@NullMarked
package org.shardproof.core.crypto;

import org.jspecify.annotations.NullMarked;
