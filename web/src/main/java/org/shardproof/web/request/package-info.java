/** A request as the filters and resources share it, and the helpers for its parameters and its reply. */
@NullMarked
package org.shardproof.web.request;

import org.jspecify.annotations.NullMarked;
