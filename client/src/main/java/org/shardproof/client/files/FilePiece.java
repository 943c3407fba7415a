package org.shardproof.client.files;

import org.shardproof.core.tree.RemotePath;

/** Piece {@code number} of a file begins in piece {@code index} of {@code object}. Both count segments, from 0. */
public record FilePiece(long number, RemotePath object, long index) {}
