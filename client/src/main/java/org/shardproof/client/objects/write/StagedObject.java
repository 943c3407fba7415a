package org.shardproof.client.objects.write;

import org.shardproof.core.ledger.objects.ObjectChange;

/** An object whose shards wait on the blobbers for {@code change} to be committed. {@code resumed} counts the bytes that no blobber needed again. */
public record StagedObject(ObjectChange.Put change, long resumed) {}
