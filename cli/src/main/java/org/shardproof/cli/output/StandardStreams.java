package org.shardproof.cli.output;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import org.shardproof.cli.home.Home;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.io.TextFiles;

/** Standard input and output as files, for a path that is a dash. */
public final class StandardStreams {
    private StandardStreams() {}

    /** A file of that name is {@code ./-}. */
    public static boolean isStandard(Path path) {
        return path.toString().equals("-");
    }

    public static String readLines(Output output, String prompt) {
        if (TransferProgress.isTerminal()) {
            output.progress(prompt);
        }
        return TextFiles.read(System.in, "standard input");
    }

    /** Copies standard input to a private temporary file, because in a plain allocation a file's size decides how it is coded. */
    public static <T> T withInputAsFile(Home home, Function<Path, T> use) {
        try {
            Path file = Files.createTempFile(home.root(), ".input-", ".part");
            file.toFile().deleteOnExit();
            try {
                try (OutputStream out = Files.newOutputStream(file)) {
                    System.in.transferTo(out);
                }
                return use.apply(file);
            } finally {
                Files.deleteIfExists(file);
            }
        } catch (IOException e) {
            throw ShardproofException.io("keep standard input in " + home.root(), e);
        }
    }

    /** It is no error if the reader closes the pipe early, as {@code head} does. */
    public static void toOutput(Consumer<OutputStream> write) {
        try {
            write.accept(new FileOutputStream(FileDescriptor.out));
        } catch (ShardproofException e) {
            if (e.getCause() == null || !"Broken pipe".equals(e.getCause().getMessage())) {
                throw e;
            }
        }
    }
}
