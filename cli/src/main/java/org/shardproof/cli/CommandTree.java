package org.shardproof.cli;

import java.nio.file.Path;
import java.util.List;
import org.shardproof.cli.context.CommandContext;
import org.shardproof.cli.help.CompletionCommand;
import org.shardproof.cli.help.HelpCommand;
import org.shardproof.cli.help.HelpPage;
import org.shardproof.cli.option.Converters;
import org.shardproof.client.files.local.LocalPaths;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Builds the parser from the list of all commands. */
final class CommandTree {
    private static final int HELP_WIDTH = 100;

    private CommandTree() {}

    /**
     * Reading the annotations of all commands takes half a second. So if {@code firstArgument} names a command that does not
     * need the others, the parser has only that one.
     */
    static CommandLine build(CommandContext context, String firstArgument) {
        List<Class<?>> all = CommandGroup.allCommands();
        List<Class<?>> named = all.stream()
                .filter(type -> type != CompletionCommand.class && type != HelpCommand.class)
                .filter(type -> CommandGroup.nameOf(type).equals(firstArgument))
                .limit(1)
                .toList();
        CommandLine root = new CommandLine(context);
        (named.isEmpty() ? all : named).forEach(root::addSubcommand);
        // Each lambda is written only once. JDK 17 crashes while it makes the class archive if a class has two equal
        // lambdas of one of picocli's interfaces.
        ITypeConverter<Integer> ints = Converters::intValue;
        ITypeConverter<Long> longs = Converters::longValue;
        return root.setExpandAtFiles(false)
                .setUsageHelpWidth(HELP_WIDTH)
                .setHelpFactory((command, colors) -> new HelpPage(command, colors, CommandGroup.namesByHeading()))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Path.class, CommandTree::localPath)
                .registerConverter(int.class, ints)
                .registerConverter(Integer.class, ints)
                .registerConverter(long.class, longs)
                .registerConverter(Long.class, longs);
    }

    /** Java reads an empty path as the current directory, so a script's unset variable would store or overwrite it. */
    private static Path localPath(String text) {
        if (text.isEmpty()) {
            throw new TypeConversionException("the path is empty");
        }
        return LocalPaths.isExact(text) ? Path.of(text) : LocalPaths.path(text);
    }
}
