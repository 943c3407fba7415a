/** What a node of any role runs on: settings, its database, request checks and its line to the ledger. */
@NullMarked
package org.shardproof.node;

import org.jspecify.annotations.NullMarked;
