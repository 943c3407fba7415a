/** The JAX-RS providers that check parameters, read and write bodies, and turn failures into replies. */
@NullMarked
package org.shardproof.web.provider;

import org.jspecify.annotations.NullMarked;
