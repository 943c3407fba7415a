package org.shardproof.cli.output;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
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

    /** The wallets that a phrase may stand for, from a file or from standard input. */
    public static List<Wallet> wallets(Path source, Output output) {
        return isStandard(source)
                ? WalletFile.candidates(readLines(output, "Type the phrase, and then Enter and Ctrl-D."))
                : WalletFile.candidates(source);
    }

    /** It is no error if the reader closes the pipe early, as {@code head} does. */
    public static void toOutput(Consumer<OutputStream> write) {
        try {
            write.accept(new FileOutputStream(FileDescriptor.out));
        } catch (ShardproofException e) {
            if (!BrokenPipe.is(e.getCause())) {
                throw e;
            }
        }
    }
}
