/** Write markers, the rules that chain them, and the other signed tickets. */
@NullMarked
package org.shardproof.core.marker;

import org.jspecify.annotations.NullMarked;
