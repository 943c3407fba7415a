/** Cuts a file's bytes into chunks, stores each once, and joins them again. */
@NullMarked
package org.shardproof.client.volume.content;

import org.jspecify.annotations.NullMarked;
