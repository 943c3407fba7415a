/** Copies the objects of one allocation into another with a different layout. */
@NullMarked
package org.shardproof.client.objects.copy;

import org.jspecify.annotations.NullMarked;
