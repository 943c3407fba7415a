/** The interface to the runtime that runs rebuilds and scrubs as jobs. */
@NullMarked
package org.shardproof.blobber.job;

import org.jspecify.annotations.NullMarked;
