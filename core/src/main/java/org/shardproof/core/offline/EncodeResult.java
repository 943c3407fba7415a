package org.shardproof.core.offline;

import java.util.List;
import org.shardproof.core.hash.Hash;

/**
 * The commitments to an encoded file, in hex.
 *
 * @param integrityRoot the primary's: the hash of the hashes of the file's segments
 */
public record EncodeResult(Hash integrityRoot, List<Shard> shards) {
    public EncodeResult {
        shards = List.copyOf(shards);
    }

    /** The integrity root is the hash of the hashes of the shard's pieces. An empty shard has no validation root. */
    public record Shard(long length, Hash fixedMerkleRoot, Hash validationRoot, Hash integrityRoot) {}
}
