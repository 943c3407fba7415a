package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;

/** The system's own tools, which make and describe files without the JDK's view of them. */
public final class Shell {
    private Shell() {}

    /** Runs a Bash script that must succeed, and returns its output with one character for each byte. */
    public static String run(Path directory, String script) {
        try {
            Process process = new ProcessBuilder("bash", "-euc", script)
                    .directory(directory.toFile())
                    .redirectErrorStream(true)
                    .start();
            String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
            assertThat(process.waitFor()).as("%s%n%s", script, output).isZero();
            return output;
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(script, e);
        }
    }

    public static boolean succeeds(String... command) {
        try {
            return new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException | InterruptedException e) {
            return false;
        }
    }

    /** A line for each path, with its kind, mode, owner, number of names and time, and for each file one with its hash. */
    public static List<String> describe(Path tree) {
        return run(tree, """
                find . ! -type l -printf '%p %y %m %U:%G %n %T@\\n' -o -printf '%p -> %l %U:%G %Ts\\n' | LC_ALL=C sort
                find . -type f -exec sha256sum {} + | LC_ALL=C sort
                """).lines().toList();
    }
}
