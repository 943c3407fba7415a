/** How a request says who sent it. */
@NullMarked
package org.shardproof.core.auth;

import org.jspecify.annotations.NullMarked;
