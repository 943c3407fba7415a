/** Health checks and metrics. */
@NullMarked
package org.shardproof.web.monitoring;

import org.jspecify.annotations.NullMarked;
