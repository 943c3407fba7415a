/** Reed-Solomon coding over GF(2^8). */
@NullMarked
package org.shardproof.core.erasure;

import org.jspecify.annotations.NullMarked;
