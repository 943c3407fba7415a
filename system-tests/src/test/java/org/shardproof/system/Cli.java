package org.shardproof.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.shardproof.cli.Main;
import org.shardproof.testing.CommandResult;

/** Runs the launcher as a user would, in a process of its own. */
record Cli(Path launcher, Map<String, String> environment) {
    static final Cli SHARED = new Cli(
            SharedServer.ROOT.resolve("shardproof"),
            Map.of(
                    "SHARDPROOF_HOME",
                    SharedServer.HOME.root().toString(),
                    "JAVA_HOME",
                    System.getProperty("java.home")));

    /** On the shared network and in this JVM, for tests that run many commands and are not about the launcher. */
    static CommandResult inProcess(Object... arguments) {
        return SHARED.here(arguments);
    }

    /** In this JVM. */
    CommandResult here(Object... arguments) {
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        return CommandResult.of((out, err) -> Main.run(environment, out, err, words));
    }

    Cli with(String variable, Object value) {
        Map<String, String> more = new HashMap<>(environment);
        more.put(variable, value.toString());
        return new Cli(launcher, more);
    }

    /** A line for Bash, in which {@code $0} is the launcher. */
    CommandResult shell(String line, Object... arguments) {
        return new Cli(Path.of("bash"), environment)
                .run(Stream.concat(Stream.of("-eo", "pipefail", "-c", line, launcher), Stream.of(arguments))
                        .toArray());
    }

    ProcessBuilder builder(Object... arguments) {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(launcher), Arrays.stream(arguments))
                .map(String::valueOf)
                .toList());
        builder.environment().keySet().removeIf(name -> name.startsWith("SHARDPROOF_") || name.contains("JAVA_"));
        builder.environment().putAll(environment);
        return builder;
    }

    CommandResult run(Object... arguments) {
        try {
            Path out = Files.createTempFile(SharedServer.WORK, "out", ".txt");
            Path err = Files.createTempFile(SharedServer.WORK, "err", ".txt");
            Process process = builder(arguments)
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try {
                return new CommandResult(process.waitFor(), Files.readString(out), Files.readString(err));
            } finally {
                process.destroy();
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }
}
