/** The ledger's books: every credit, and the rules that move it. The ledger and whoever replays its log run this same code. */
@NullMarked
package org.shardproof.core.books;

import org.jspecify.annotations.NullMarked;
