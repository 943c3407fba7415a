/** Uploads, the commit that makes them count, and redeeming its marker. */
@NullMarked
package org.shardproof.blobber.commit;

import org.jspecify.annotations.NullMarked;
