/** Hashes of bytes, texts and files. */
@NullMarked
package org.shardproof.core.hash;

import org.jspecify.annotations.NullMarked;
