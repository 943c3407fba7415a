package org.shardproof.client.files;

import org.shardproof.core.tree.RemotePath;

/** Bytes of a stored object that belong to a file. */
public record ObjectPart(RemotePath object, long offset, long length) {}
