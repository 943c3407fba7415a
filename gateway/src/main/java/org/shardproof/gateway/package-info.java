/** The gateway: a process on the owner's side that serves a volume over S3, and to browsers. */
@NullMarked
package org.shardproof.gateway;

import org.jspecify.annotations.NullMarked;
