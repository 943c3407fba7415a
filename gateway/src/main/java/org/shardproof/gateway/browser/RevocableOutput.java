package org.shardproof.gateway.browser;

import java.io.IOException;
import java.io.OutputStream;

/** Checks after each MiB that its reader may still read, since a download can go on for days after a revocation. */
final class RevocableOutput extends OutputStream {
    private static final int CHECK_BYTES = 1 << 20;

    private final OutputStream out;
    private final Runnable requireAccess;
    private long unchecked;

    RevocableOutput(OutputStream out, Runnable requireAccess) {
        this.out = out;
        this.requireAccess = requireAccess;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        if (unchecked >= CHECK_BYTES) {
            requireAccess.run();
            unchecked = 0;
        }
        out.write(bytes, offset, length);
        unchecked += length;
    }
}
