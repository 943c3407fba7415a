package org.shardproof.cli.command.file;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Objects;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.tree.RawNames;

/** What a command prints. It ends only if the command exits with 0, and fails otherwise. Closing it ends the command. */
final class CommandOutput extends InputStream {
    private final String name;
    private final Process process;

    CommandOutput(List<String> words) {
        this.name = words.get(0);
        ShardproofException.require(
                words.stream().allMatch(RawNames::isUtf8),
                ErrorCode.INVALID_PARAMETERS,
                "a command's arguments must be UTF-8; run it from a script");
        try {
            this.process = new ProcessBuilder(words)
                    .redirectInput(ProcessBuilder.Redirect.INHERIT)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
        } catch (IOException e) {
            String reason = String.valueOf(
                            Objects.requireNonNullElse(e.getCause(), e).getMessage())
                    .replaceFirst("^error=\\d+, ", "");
            throw new ShardproofException(ErrorCode.IO_ERROR, "cannot run " + name + ": " + reason, e);
        }
    }

    @Override
    public int read() throws IOException {
        return checked(process.getInputStream().read());
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
        return checked(process.getInputStream().read(bytes, offset, length));
    }

    @Override
    public void close() {
        process.destroy();
    }

    private int checked(int read) {
        try {
            if (read < 0 && process.waitFor() != 0) {
                throw new ShardproofException(
                        ErrorCode.IO_ERROR,
                        name + " exited with status " + process.exitValue() + ", so nothing was stored");
            }
            return read;
        } catch (InterruptedException e) {
            throw Parallel.interrupted(e);
        }
    }
}
