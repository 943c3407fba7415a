/** What an owner does with an allocation's objects: changes, the versions that they lead to, and shares. */
@NullMarked
package org.shardproof.core.ledger.objects;

import org.jspecify.annotations.NullMarked;
