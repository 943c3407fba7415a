/** A validator's routes. */
@NullMarked
package org.shardproof.web.validator;

import org.jspecify.annotations.NullMarked;
