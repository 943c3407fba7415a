package org.shardproof.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import org.shardproof.core.erasure.Layout;

/**
 * One of the drivers in src/main/native. Its arguments are d, p, the size of a piece, and how many of the first shards
 * to rebuild, or 0 to encode. For each number that it reads it codes that many times, and prints the CPU nanoseconds
 * and the CRC-32 of all shards.
 */
final class NativeCoder implements AutoCloseable {
    private final String name;
    private final Process process;
    private final PrintStream questions;
    private final BufferedReader answers;

    NativeCoder(String name, Layout layout, int size, int lost) throws IOException {
        this.name = name;
        process = new ProcessBuilder(
                        "bench/target/" + name, "" + layout.data(), "" + layout.parity(), "" + size, "" + lost)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        questions = new PrintStream(process.getOutputStream(), true, UTF_8);
        answers = process.inputReader(UTF_8);
    }

    /** For each call. */
    double seconds(int calls, long expectedCrc) throws IOException {
        questions.println(calls);
        String[] answer =
                requireNonNull(answers.readLine(), name + " has ended").split(" ", 2);
        Timing.check(Long.parseLong(answer[1]) == expectedCrc, name + " made other bytes than ours");
        return Long.parseLong(answer[0]) / 1e9 / calls;
    }

    @Override
    public void close() {
        process.destroy();
    }
}
