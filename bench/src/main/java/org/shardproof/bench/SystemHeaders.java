package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.core.io.DurableFiles;

/** Real small files. */
final class SystemHeaders {
    static final Path FOLDER = Path.of("/usr/include");
    static final int FILES = 2637;

    private SystemHeaders() {}

    /** Takes them at even steps through the sorted list, and returns their size. */
    static long copy(int wanted, Path tree, Report report) throws IOException {
        List<Path> all;
        try (Stream<Path> walk = Files.walk(FOLDER)) {
            all = walk.filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
                    .sorted()
                    .toList();
        }
        int files = Math.min(wanted, all.size());
        long bytes = 0;
        for (int i = 0; i < files; i++) {
            Path header = all.get(i * all.size() / files);
            Path copy = tree.resolve(FOLDER.relativize(header));
            Files.createDirectories(DurableFiles.parentOf(copy));
            bytes += Files.size(Files.copy(header, copy, StandardCopyOption.COPY_ATTRIBUTES));
        }
        report.note("Small files", "%,d of the %,d in %s: %s".formatted(files, all.size(), FOLDER, Disk.mib(bytes)));
        return bytes;
    }
}
