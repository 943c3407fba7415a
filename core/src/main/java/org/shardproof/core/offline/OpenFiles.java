package org.shardproof.core.offline;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Try-with-resources for a number of files that depends on the layout. */
final class OpenFiles implements Closeable {
    private final List<Closeable> files = new ArrayList<>();

    <T extends Closeable> T add(T file) {
        files.add(file);
        return file;
    }

    @Override
    public void close() throws IOException {
        if (!files.isEmpty()) {
            Closeable last = files.remove(files.size() - 1);
            try (last) {
                close();
            }
        }
    }
}
