package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.help.Examples;
import org.shardproof.cli.output.TransferProgress;
import picocli.CommandLine;

class HelpTest {
    private static CommandLine root() {
        return CommandTree.build(new CommandContext(Map.of()), "");
    }

    private static Stream<CommandLine> below(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpTest::below));
    }

    private static String run(String... arguments) {
        StringWriter out = new StringWriter();
        assertThat(Main.run(Map.of(), new PrintWriter(out), new PrintWriter(out), arguments))
                .isZero();
        return out.toString();
    }

    @Test
    void everyCommandHasExamplesThatParse() {
        CommandLine root = root();
        assertThat(below(root))
                .hasSizeGreaterThan(70)
                .allSatisfy(command -> assertThat(Examples.of(command.getCommandSpec()))
                        .as(command.getCommandName())
                        .isNotEmpty()
                        .allSatisfy(example -> {
                            String[] words = example.replaceAll(".*shardproof | \\|.*|\\)", "")
                                    .replaceAll("\\$\\w+", "ab".repeat(32))
                                    .split(" ");
                            assertThat(root.parseArgs(words).asCommandLineList())
                                    .contains(command);
                        }));
        assertThat(run("node", "drain", "--help")).endsWith("Examples:\n  shardproof node drain blobber-3 --wait\n");
    }

    @Test
    void bashCompletesCommandsAndOptions(@TempDir Path directory) throws IOException {
        Path script = Files.writeString(directory.resolve("completion"), run("completion"));
        String tries =
                "source \"$0\"; try() { COMP_WORDS=(shardproof \"$@\"); COMP_CWORD=$#; COMP_LINE=${COMP_WORDS[*]}; _complete_shardproof; echo \"${COMPREPLY[*]}\"; }; try doc; try node dr; try sync --dr";

        Process bash = new ProcessBuilder("bash", "-c", tries, script.toString()).start();

        assertThat(bash.inputReader().lines()).containsExactly("doctor", "drain", "--dry-run");
    }

    @Test
    void progressGivesTheRecentRateAndTheTimeLeftOnlyOnATerminal() {
        AtomicLong nanos = new AtomicLong();
        Function<Boolean, String> shown = terminal -> {
            StringWriter err = new StringWriter();
            try (TransferProgress progress = new TransferProgress(new PrintWriter(err), "Sent", terminal, nanos::get)) {
                progress.update(500 << 20, 1 << 30);
                nanos.addAndGet(2_000_000_000);
                progress.update(504 << 20, 1 << 30);
            }
            return err.toString();
        };

        assertThat(shown.apply(true)).contains("\rSent 504.0 MiB of 1.0 GiB (49%), 2.0 MiB/s, 0:04:20 left");
        assertThat(shown.apply(false)).isEmpty();
    }
}
