/** The routes of the server itself, and those for its operator. */
@NullMarked
package org.shardproof.web.host;

import org.jspecify.annotations.NullMarked;
