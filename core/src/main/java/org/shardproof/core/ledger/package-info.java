/** What the ledger is told and what it answers, in one package for each subject. The terms that they all share are here. */
@NullMarked
package org.shardproof.core.ledger;

import org.jspecify.annotations.NullMarked;
