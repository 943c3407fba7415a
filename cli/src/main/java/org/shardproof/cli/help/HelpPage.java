package org.shardproof.cli.help;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;

/** A command's help. It ends with examples, and the top-level page lists the commands in groups. */
public final class HelpPage extends Help {
    private final Map<String, List<String>> groups;

    /** {@code groups} has the names of the top-level commands under each heading. */
    public HelpPage(CommandSpec command, ColorScheme colors, Map<String, List<String>> groups) {
        super(command, colors);
        this.groups = groups;
    }

    @Override
    public String commandListHeading(Object... params) {
        return isTopLevel() ? "" : super.commandListHeading(params);
    }

    @Override
    public String commandList() {
        if (!isTopLevel()) {
            return super.commandList();
        }
        StringBuilder list = new StringBuilder();
        groups.forEach((heading, names) -> {
            Map<String, Help> commands = new LinkedHashMap<>();
            names.forEach(name -> commands.put(name, subcommands().get(name)));
            list.append("%n%s:%n".formatted(heading)).append(commandList(commands));
        });
        return list.toString();
    }

    /** Examples are not wrapped, so that they can be pasted. */
    @Override
    public String footer(Object... params) {
        return super.footer(params)
                + "%nExamples:%n".formatted()
                + Examples.of(commandSpec()).stream()
                        .map(example -> "  %s%n".formatted(example))
                        .collect(Collectors.joining());
    }

    private boolean isTopLevel() {
        return commandSpec().parent() == null;
    }
}
