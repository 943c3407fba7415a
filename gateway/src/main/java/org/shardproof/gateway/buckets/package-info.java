/** What S3's buckets, objects, versions, locks and uploads are in a volume. It knows nothing of HTTP's syntax. */
@NullMarked
package org.shardproof.gateway.buckets;

import org.jspecify.annotations.NullMarked;
