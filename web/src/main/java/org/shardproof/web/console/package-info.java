/** The operator's console: its login, its pages, and the reads behind them. */
@NullMarked
package org.shardproof.web.console;

import org.jspecify.annotations.NullMarked;
