package org.shardproof.cli.command.file;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.shardproof.client.Exclusions;
import org.shardproof.core.io.TextFiles;
import picocli.CommandLine.Option;

/** A mixin for the commands that store local files. */
final class ExcludeOptions {
    @Option(
            names = "--exclude",
            paramLabel = "GLOB",
            description = "Leave out what this pattern matches, as in a .gitignore in LOCAL. It may be repeated.")
    private List<String> patterns = new ArrayList<>();

    @Option(
            names = "--exclude-from",
            paramLabel = "FILE",
            description = "Take patterns from this file, one on each line. Those of --exclude come after them.")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--exclude-caches", description = "Leave out what is in a directory that a CACHEDIR.TAG marks.")
    private boolean caches;

    @Option(
            names = {"-x", "--one-file-system"},
            description = "Leave out what is on other file systems than LOCAL's.")
    private boolean oneFileSystem;

    Exclusions read() {
        // In an argument, a leading # cannot be meant as a comment.
        Stream<String> typed = patterns.stream().map(pattern -> pattern.startsWith("#") ? "\\" + pattern : pattern);
        return new Exclusions(
                Stream.concat(
                                files.stream()
                                        .flatMap(file -> TextFiles.read(file).lines()),
                                typed)
                        .toList(),
                oneFileSystem,
                caches);
    }
}
