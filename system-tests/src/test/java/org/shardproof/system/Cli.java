package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.shardproof.cli.Main;
import org.shardproof.core.io.Json;

/** Runs the launcher as a user would, in a process of its own. */
record Cli(Path launcher, Map<String, String> environment) {
    static final Cli SHARED = new Cli(
            SharedServer.ROOT.resolve("shardproof"),
            Map.of(
                    "SHARDPROOF_HOME",
                    SharedServer.HOME.root().toString(),
                    "JAVA_HOME",
                    System.getProperty("java.home")));

    record Run(int status, String out, String err) {
        Run succeeded() {
            assertThat(status).as("%s%s", err, out).isZero();
            return this;
        }

        JsonNode json() {
            return Json.parse(succeeded().out(), JsonNode.class);
        }

        void assertOneLineFailure(String... parts) {
            assertThat(err).hasLineCount(1).startsWith("shardproof: ").contains(parts);
            assertThat(out).isEmpty();
            assertThat(status).isEqualTo(1);
        }
    }

    /** On the shared network and in this JVM, for tests that run many commands and are not about the launcher. */
    static Run inProcess(Object... arguments) {
        return SHARED.here(arguments);
    }

    /** In this JVM. */
    Run here(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Main.run(
                environment,
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }

    Cli with(String variable, Object value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(variable, value.toString());
        return new Cli(launcher, more);
    }

    /** A line for Bash, in which {@code $0} is the launcher. */
    Run shell(String line, Object... arguments) {
        return new Cli(Path.of("bash"), environment)
                .run(Stream.concat(Stream.of("-eo", "pipefail", "-c", line, launcher), Stream.of(arguments))
                        .toArray());
    }

    Run run(Object... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(launcher), Arrays.stream(arguments))
                .map(String::valueOf)
                .toList());
        builder.environment().keySet().removeIf(name -> name.startsWith("SHARDPROOF_") || name.contains("JAVA_"));
        builder.environment().putAll(environment);
        try {
            Path out = Files.createTempFile(SharedServer.WORK, "out", ".txt");
            Path err = Files.createTempFile(SharedServer.WORK, "err", ".txt");
            Process process = builder.redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try {
                return new Run(process.waitFor(), Files.readString(out), Files.readString(err));
            } finally {
                process.destroy();
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
