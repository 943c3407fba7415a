/** The errors and limits that every part shares. */
@NullMarked
package org.shardproof.core;

import org.jspecify.annotations.NullMarked;
