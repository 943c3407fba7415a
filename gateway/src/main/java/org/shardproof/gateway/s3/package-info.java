/** S3's protocol: signatures, framings, XML and routes. */
@NullMarked
package org.shardproof.gateway.s3;

import org.jspecify.annotations.NullMarked;
