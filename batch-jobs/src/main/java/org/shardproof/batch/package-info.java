/** The Jakarta Batch jobs that rebuild a slot and scrub a blobber. Their rules are in {@code blobber.repair} and {@code blobber.scrub}. */
@NullMarked
package org.shardproof.batch;

import org.jspecify.annotations.NullMarked;
