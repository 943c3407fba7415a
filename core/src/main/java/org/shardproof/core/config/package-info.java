/** What a deployment hosts, and its settings. The command line checks them before the server does. */
@NullMarked
package org.shardproof.core.config;

import org.jspecify.annotations.NullMarked;
