package org.shardproof.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.help.Examples;
import picocli.CommandLine;
import picocli.CommandLine.Command;

class HelpTest {
    private static final Path SOURCES = Path.of("src/main/java");
    private static final Pattern COMMAND_ROW = Pattern.compile("(?m)^  ([a-z][a-z-]*) ");

    private static Class<?> classOf(Path source) {
        String name = SOURCES.relativize(source).toString().replace(".java", "").replace('/', '.');
        return Class.forName(HelpTest.class.getModule(), name);
    }

    private static CommandLine root() {
        return CommandTree.build(new CommandContext(Map.of(), Main::run), "");
    }

    private static Stream<CommandLine> below(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpTest::below));
    }

    private static String run(String... arguments) {
        CommandRun run = CommandRun.of(Map.of(), (Object[]) arguments);
        assertThat(run.status()).as(run.err()).isZero();
        return run.out();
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
    void everyCommandIsInExactlyOneGroup() throws IOException {
        List<Class<?>> declared;
        try (Stream<Path> sources = Files.walk(SOURCES)) {
            declared = sources.filter(file -> file.toString().endsWith("Command.java"))
                    .map(HelpTest::classOf)
                    .flatMap(type -> Stream.concat(Stream.of(type), Stream.of(type.getDeclaredClasses())))
                    .filter(type -> type.isAnnotationPresent(Command.class))
                    .toList();
        }
        List<Class<?>> nested = declared.stream()
                .<Class<?>>flatMap(
                        type -> Stream.of(type.getAnnotation(Command.class).subcommands()))
                .toList();

        assertThat(CommandGroup.allCommands())
                .containsExactlyInAnyOrderElementsOf(
                        declared.stream().filter(type -> !nested.contains(type)).toList());
        assertThat(COMMAND_ROW
                        .matcher(run("--help").split("Examples:")[0])
                        .results()
                        .map(row -> row.group(1)))
                .containsExactlyInAnyOrderElementsOf(root().getSubcommands().keySet());
    }

    @Test
    void theListOfCommandsIsGroupedByWhoNeedsThem() {
        assertThat(run("help"))
                .isEqualTo(run("--help"))
                .containsSubsequence(
                        "for owners", "\n  put ", "for operators", "\n  join ", "for developers", "\n  encode ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"put", "node", "node drain", "help"})
    void helpWithACommandShowsThatCommandsPage(String command) {
        assertThat(run(("help " + command).split(" ")))
                .startsWith("Usage: shardproof " + command + " ")
                .isEqualTo(run((command + " --help").split(" ")));
    }

    @Test
    void helpForAnUnknownCommandIsBadUsage() {
        CommandRun run = CommandRun.of(Map.of(), "help", "node", "drian");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).hasLineCount(1).contains("unknown command 'drian'", "'shardproof node --help'");
    }

    @Test
    void bashCompletesCommandsAndOptions(@TempDir Path directory) throws IOException {
        Path script = Files.writeString(directory.resolve("completion"), run("completion"));
        String tries =
                "source \"$0\"; try() { COMP_WORDS=(shardproof \"$@\"); COMP_CWORD=$#; COMP_LINE=${COMP_WORDS[*]}; _complete_shardproof; echo \"${COMPREPLY[*]}\"; }; try doc; try node dr; try sync --dr";

        Process bash = new ProcessBuilder("bash", "-c", tries, script.toString()).start();

        assertThat(bash.inputReader().lines()).containsExactly("doctor", "drain", "--dry-run");
    }
}
