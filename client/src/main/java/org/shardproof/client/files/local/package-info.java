/** Finds and reads the files of this machine for a put or a sync, while other programs change them. */
@NullMarked
package org.shardproof.client.files.local;

import org.jspecify.annotations.NullMarked;
