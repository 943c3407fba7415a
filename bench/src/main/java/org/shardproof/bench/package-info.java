/** JMH benchmarks. */
@NullMarked
package org.shardproof.bench;

import org.jspecify.annotations.NullMarked;
