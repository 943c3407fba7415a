/** The deployment: which nodes it hosts, and the session beans and timers that run them. */
@NullMarked
package org.shardproof.host;

import org.jspecify.annotations.NullMarked;
