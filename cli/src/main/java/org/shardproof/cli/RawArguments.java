package org.shardproof.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.shardproof.client.files.local.LocalPaths;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RawNames;

/** The JVM replaces the bytes of an argument that are not text, so two names could become one. Linux has the bytes as they were. */
final class RawArguments {
    private RawArguments() {}

    static String[] recover(String[] arguments) {
        if (Arrays.stream(arguments).allMatch(LocalPaths::isExact)) {
            return arguments;
        }
        try {
            String[] words = RawNames.text(Files.readAllBytes(Path.of("/proc/self/cmdline")))
                    .split("\0", -1);
            // Each word ends with a zero, so the last part is empty.
            return Arrays.copyOfRange(words, words.length - 1 - arguments.length, words.length - 1);
        } catch (IOException e) {
            ShardproofException.require(
                    Arrays.stream(arguments).allMatch(argument -> argument.indexOf('\uFFFD') < 0),
                    ErrorCode.INVALID_PARAMETERS,
                    "an argument is not valid text, and this system does not tell its bytes; name the directory above it");
            return arguments;
        }
    }
}
