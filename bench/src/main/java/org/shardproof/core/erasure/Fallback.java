package org.shardproof.core.erasure;

/** Lets a benchmark run the plain kernel beside the product's own choice, in one JVM. */
public final class Fallback {
    private Fallback() {}

    public static ReedSolomon of(Layout layout) {
        return new ReedSolomon(layout, new PlainKernel());
    }
}
