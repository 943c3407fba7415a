package org.shardproof.cli.help;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.shardproof.core.ShardproofException;
import picocli.CommandLine.Model.CommandSpec;

/** The examples at the end of each command's help. They are in one file, so that a test can parse them all. */
public final class Examples {
    private static final String FIRST_STEPS = "shardproof (demo|up|put ~/photos /photos|status|get /photos ~/copy)";

    private Examples() {}

    public static List<String> of(CommandSpec command) {
        String wanted = command.parent() == null ? FIRST_STEPS : ".*" + command.qualifiedName() + "([ )].*)?";
        try (InputStream in = requireNonNull(Examples.class.getResourceAsStream("examples.txt"))) {
            return new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> line.matches(wanted))
                    .toList();
        } catch (IOException e) {
            throw ShardproofException.io("read the examples", e);
        }
    }
}
