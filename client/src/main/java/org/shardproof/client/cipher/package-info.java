/** Encryption of file contents, before they are coded. */
@NullMarked
package org.shardproof.client.cipher;

import org.jspecify.annotations.NullMarked;
