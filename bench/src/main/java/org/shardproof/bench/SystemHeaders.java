package org.shardproof.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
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
        List<Path> all = all();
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

    /** Takes those of {@link #copy} again and again, each with a line of its own so that no two are equal. Returns their size. */
    static long multiply(int files, Path tree, Report report) throws IOException {
        List<Path> all = all();
        int each = Math.min(FILES, all.size());
        long bytes = 0;
        for (int i = 0; i < files; i++) {
            Path header = all.get(i % each * all.size() / each);
            Path copy = tree.resolve(String.valueOf(i / each)).resolve(FOLDER.relativize(header));
            Files.createDirectories(DurableFiles.parentOf(copy));
            Files.writeString(copy, "/* " + i + " */\n");
            bytes += Files.size(Files.write(copy, Files.readAllBytes(header), StandardOpenOption.APPEND));
        }
        report.note("Many small files", "%,d, made from %s: %s".formatted(files, FOLDER, Disk.mib(bytes)));
        return bytes;
    }

    private static List<Path> all() throws IOException {
        try (Stream<Path> walk = Files.walk(FOLDER)) {
            return walk.filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
                    .sorted()
                    .toList();
        }
    }
}
