/** A network's own certificate authority: issuing certificates, keeping them in a home, and trusting them. */
@NullMarked
package org.shardproof.client.tls;

import org.jspecify.annotations.NullMarked;
