/** The HTTP routes. They translate; the rules are in the roles. */
@NullMarked
package org.shardproof.web;

import org.jspecify.annotations.NullMarked;
