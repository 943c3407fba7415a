/** The JAX-RS application. Its resources only translate between HTTP and the roles, which hold the rules. */
@NullMarked
package org.shardproof.web;

import org.jspecify.annotations.NullMarked;
