/** Requests to nodes: signing, sending, and bounding what comes back. */
@NullMarked
package org.shardproof.client.http;

import org.jspecify.annotations.NullMarked;
