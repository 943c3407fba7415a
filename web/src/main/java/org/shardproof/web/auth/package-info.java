/** Who may call each route, and the filter that enforces it. */
@NullMarked
package org.shardproof.web.auth;

import org.jspecify.annotations.NullMarked;
