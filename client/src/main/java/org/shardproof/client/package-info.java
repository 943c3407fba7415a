/** The SDK. Start at {@link org.shardproof.client.Shardproof}; the packages below this one are internal. */
@NullMarked
package org.shardproof.client;

import org.jspecify.annotations.NullMarked;
