/** Upload sessions, which stage shards and edits for a commit. */
@NullMarked
package org.shardproof.blobber.upload;

import org.jspecify.annotations.NullMarked;
