/** The commands that run the gateway, and say who may use it. */
@NullMarked
package org.shardproof.cli.command.gateway;

import org.jspecify.annotations.NullMarked;
