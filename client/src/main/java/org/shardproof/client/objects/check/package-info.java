/** The owner's own checks of stored objects, and the record of them. */
@NullMarked
package org.shardproof.client.objects.check;

import org.jspecify.annotations.NullMarked;
