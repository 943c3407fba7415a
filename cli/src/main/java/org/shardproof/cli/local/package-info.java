/** The local network: one Payara Server that hosts every node, run from a home directory. */
@NullMarked
package org.shardproof.cli.local;

import org.jspecify.annotations.NullMarked;
