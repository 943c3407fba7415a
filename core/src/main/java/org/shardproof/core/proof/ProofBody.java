package org.shardproof.core.proof;

import org.shardproof.core.hash.Hash;

/** A proof that is ready to be sent, any number of times, with its request hash. */
public record ProofBody(Spool content, Hash hash) implements AutoCloseable {
    @Override
    public void close() {
        content.close();
    }
}
