/** What a resource method declares about its route, and the table that is read from those declarations. */
@NullMarked
package org.shardproof.web.route;

import org.jspecify.annotations.NullMarked;
