/** What the tests of several modules share. */
@NullMarked
package org.shardproof.testing;

import org.jspecify.annotations.NullMarked;
