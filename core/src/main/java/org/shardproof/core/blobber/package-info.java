/** What a blobber is told and what it answers. */
@NullMarked
package org.shardproof.core.blobber;

import org.jspecify.annotations.NullMarked;
