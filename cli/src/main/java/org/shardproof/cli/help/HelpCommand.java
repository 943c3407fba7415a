package org.shardproof.cli.help;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.UnmatchedArgumentException;

/** Unlike picocli's own help command, this one also finds a nested command such as {@code node drain}. */
@Command(name = "help", description = "Show a command's options and examples, or list all commands.")
public final class HelpCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "COMMAND", description = "Such as 'put' or 'node drain'.")
    private List<String> words = new ArrayList<>();

    @Override
    public void run() {
        CommandLine found = command.root().commandLine();
        for (String word : words) {
            CommandLine next = found.getSubcommands().get(word);
            if (next == null) {
                throw new UnmatchedArgumentException(found, List.of(word));
            }
            found = next;
        }
        found.usage(command.commandLine().getOut());
    }
}
