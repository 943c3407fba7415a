/** A client that knows only the Züs protocol, and shares no message or tree code with the product. */
@NullMarked
package org.shardproof.testing.zus;

import org.jspecify.annotations.NullMarked;
