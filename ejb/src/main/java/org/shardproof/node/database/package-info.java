/** A node's own database, in an H2 file or on PostgreSQL: transactions, migrations, and reopening after a failure. */
@NullMarked
package org.shardproof.node.database;

import org.jspecify.annotations.NullMarked;
