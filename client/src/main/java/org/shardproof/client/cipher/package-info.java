/** Encryption: what volumes seal with, and what opens the files of version 0.1.0. */
@NullMarked
package org.shardproof.client.cipher;

import org.jspecify.annotations.NullMarked;
