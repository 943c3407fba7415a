/** Commands that challenge blobbers and check their answers. */
@NullMarked
package org.shardproof.cli.command.audit;

import org.jspecify.annotations.NullMarked;
