package org.shardproof.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.shardproof.client.http.Parallel;

/** A command line, which must succeed. {@code last} are options that follow whatever words are added. */
record Program(List<String> words, List<String> last, Map<String, String> environment) {
    /** {@code cpuSeconds} is user and system time, and {@code output} has both streams. */
    record Result(double seconds, double cpuSeconds, long peakBytes, String output) {}

    static Program of(Object... words) {
        return new Program(List.of(), List.of(), Map.of()).and(words);
    }

    static boolean isOnPath(String name) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(":", -1))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, name)));
    }

    Program and(Object... more) {
        return new Program(
                Stream.concat(words.stream(), Arrays.stream(more).map(String::valueOf))
                        .toList(),
                last,
                environment);
    }

    Program ending(Object... options) {
        return new Program(words, of(options).words(), environment);
    }

    Program with(String variable, Object value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(variable, value.toString());
        return new Program(words, last, more);
    }

    /** For a server, which the caller ends. */
    Process start() throws IOException {
        Process process =
                builder().redirectError(ProcessBuilder.Redirect.INHERIT).start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
        return process;
    }

    private ProcessBuilder builder() {
        ProcessBuilder builder = new ProcessBuilder(and(last.toArray()).words());
        builder.environment().putAll(environment);
        return builder;
    }

    Result run() throws IOException {
        Path log = Files.createTempFile("shardproof-bench", ".log");
        try {
            ProcessBuilder builder = builder().redirectErrorStream(true).redirectOutput(log.toFile());
            double cpuBefore = childrenCpuSeconds();
            long start = System.nanoTime();
            Process process = builder.start();
            long peak = 0;
            while (!process.waitFor(200, TimeUnit.MILLISECONDS)) {
                peak = Math.max(peak, peakBytes(process.pid()));
            }
            double seconds = (System.nanoTime() - start) / 1e9;
            String output = new String(Files.readAllBytes(log), UTF_8);
            Timing.check(process.exitValue() == 0, String.join(" ", words) + " failed: " + output);
            return new Result(seconds, childrenCpuSeconds() - cpuBefore, peak, output);
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        } finally {
            Files.delete(log);
        }
    }

    /** The CPU time of all child processes that have ended: {@code cutime} and {@code cstime} in proc(5). */
    private static double childrenCpuSeconds() throws IOException {
        String stat = Files.readString(Path.of("/proc/self/stat"));
        String[] fromState = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
        return (Long.parseLong(fromState[13]) + Long.parseLong(fromState[14])) / 100.0;
    }

    /** The most that a process has had in memory so far, or 0 once it has ended. */
    static long peakBytes(long pid) {
        try {
            return Files.readAllLines(Path.of("/proc/" + pid + "/status")).stream()
                    .filter(line -> line.startsWith("VmHWM:"))
                    .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) << 10)
                    .sum();
        } catch (IOException ended) {
            return 0;
        }
    }
}
