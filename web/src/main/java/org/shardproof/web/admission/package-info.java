/** What every request passes first: the limits on its size and rate, and on the threads and heap that it may hold. */
@NullMarked
package org.shardproof.web.admission;

import org.jspecify.annotations.NullMarked;
