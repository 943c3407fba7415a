/** What a server does with its home's keys to let others in, and to keep its own certificate valid. */
@NullMarked
package org.shardproof.host.invitation;

import org.jspecify.annotations.NullMarked;
