package org.shardproof.cli.output;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

class OutputTest {
    private static final int ITEMS = 100_000;

    @Command
    static final class Listing implements Runnable {
        private final AtomicInteger read = new AtomicInteger();

        @Mixin
        private Output output = new Output();

        @Override
        public void run() {
            output.<Integer>list(
                    visitor -> {
                        while (read.get() < ITEMS) {
                            visitor.accept(read.incrementAndGet());
                        }
                    },
                    String::valueOf);
        }
    }

    private static PrintWriter failingWith(String message) {
        return new StandardOutput(new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                throw new IOException(message);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                throw new IOException(message);
            }
        });
    }

    @Test
    void aListingEndsQuietlyWhenItsReaderHasGone() throws IOException {
        Listing listing = new Listing();
        Pipe pipe = Pipe.open();
        pipe.source().close();
        PrintWriter out = new StandardOutput(Channels.newOutputStream(pipe.sink()));

        assertThat(new CommandLine(listing).setOut(out).execute()).isZero();

        assertThat(listing.read.get()).isBetween(1, ITEMS / 10);
        assertThat(out.checkError()).isFalse();
    }

    @Test
    void anyOtherFailureToWriteIsAnError() {
        PrintWriter out = failingWith("No space left on device");

        out.println("a line");

        assertThat(out.checkError()).isTrue();
    }
}
