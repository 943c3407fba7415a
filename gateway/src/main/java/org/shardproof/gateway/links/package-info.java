/** Links: addresses at which anybody can read one file or folder, until they expire or are revoked. */
@NullMarked
package org.shardproof.gateway.links;

import org.jspecify.annotations.NullMarked;
