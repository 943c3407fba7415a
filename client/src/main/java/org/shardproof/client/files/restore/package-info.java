/** Writes stored files, links and directories to this machine, as they were. */
@NullMarked
package org.shardproof.client.files.restore;

import org.jspecify.annotations.NullMarked;
