/** The blobber's own search for rot, and its reports of what it has lost. */
@NullMarked
package org.shardproof.blobber.scrub;

import org.jspecify.annotations.NullMarked;
