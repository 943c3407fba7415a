/** Which blobbers each file can be read from, and the ledger's own survey where the slots' states do not say. */
@NullMarked
package org.shardproof.ledger.survey;

import org.jspecify.annotations.NullMarked;
