/** The file browser: its pages, the calls that they make, and what the holder of a link sees. */
@NullMarked
package org.shardproof.gateway.browser;

import org.jspecify.annotations.NullMarked;
