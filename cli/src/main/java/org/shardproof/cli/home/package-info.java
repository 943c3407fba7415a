/** The home directory, and the settings and keys that are stored in it. */
@NullMarked
package org.shardproof.cli.home;

import org.jspecify.annotations.NullMarked;
