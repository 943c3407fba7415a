package org.shardproof.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Run by the build. It saves each command's help, which the launcher then prints without starting a JVM. */
public final class HelpPages {
    private HelpPages() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createDirectories(Path.of(arguments[0]));
        save(folder.resolve("shardproof.txt"), "--help");
        for (Class<?> type : CommandGroup.allCommands()) {
            String command = CommandGroup.nameOf(type);
            save(folder.resolve("shardproof-" + command + ".txt"), command, "--help");
        }
    }

    private static void save(Path page, String... arguments) throws IOException {
        try (PrintWriter out = new PrintWriter(Files.newBufferedWriter(page, UTF_8))) {
            if (Main.run(Map.of(), out, new PrintWriter(System.err, true, UTF_8), arguments) != 0) {
                throw new IOException("cannot write " + page);
            }
        }
    }
}
