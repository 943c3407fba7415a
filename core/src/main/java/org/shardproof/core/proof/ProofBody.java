package org.shardproof.core.proof;

/** A proof that is ready to be sent, any number of times, with its request hash. */
public record ProofBody(Spool content, String hash) implements AutoCloseable {
    @Override
    public void close() {
        content.close();
    }
}
