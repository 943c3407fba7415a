/** The write lock, committing an upload session, and redeeming the commit's write marker. */
@NullMarked
package org.shardproof.blobber.commit;

import org.jspecify.annotations.NullMarked;
