/** JSON, text files as people save them, and writes that survive a crash. */
@NullMarked
package org.shardproof.core.io;

import org.jspecify.annotations.NullMarked;
