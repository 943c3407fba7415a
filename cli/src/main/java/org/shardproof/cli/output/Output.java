package org.shardproof.cli.output;

import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.shardproof.core.io.Json;
import org.shardproof.core.tree.RawNames;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A mixin that gives a command {@code --json}. Results go to standard output, and progress to standard error. */
public final class Output {
    /** The exit status of a command that finished, but left something out. */
    public static final int INCOMPLETE = 3;

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--json", description = "Print the result as JSON.")
    private boolean json;

    /** Prints {@code value} as one line of JSON under {@code --json}, and {@code lines} otherwise. */
    public void result(Object value, List<String> lines) {
        result(value, lines.stream());
    }

    /** Neither the lines nor the JSON are held whole. */
    public void result(Object value, Stream<String> lines) {
        PrintWriter out = command.commandLine().getOut();
        if (json) {
            Json.write(value, new RawByteEscaper(out));
            out.println();
        } else {
            lines.forEachOrdered(line -> printLine(out, line));
        }
        out.flush();
    }

    /**
     * Prints a list as {@code source} hands its items over. If that fails, the JSON stays unclosed, so that no program takes a
     * part for the whole. It ends early if nobody reads on, as in {@code ls -R | head}.
     */
    public <T> void list(Consumer<Consumer<T>> source, Function<T, String> line) {
        print(source, line, Output::printLine);
    }

    /** The same for lines that a program reads, in which names keep their very bytes. */
    public <T> void listVerbatim(Consumer<Consumer<T>> source, Function<T, String> line) {
        print(source, line, (out, text) -> {
            if (out instanceof StandardOutput standard && !RawNames.isUtf8(text)) {
                standard.writeBytes(RawNames.bytes(text + "\n"));
            } else {
                out.print(text + "\n");
            }
        });
    }

    private <T> void print(
            Consumer<Consumer<T>> source, Function<T, String> line, BiConsumer<PrintWriter, String> printer) {
        PrintWriter out = command.commandLine().getOut();
        AtomicBoolean begun = new AtomicBoolean();
        try {
            source.accept(item -> {
                if (out instanceof StandardOutput standard && standard.hasLostReader()) {
                    throw new NoReaderException();
                } else if (json) {
                    out.print(begun.getAndSet(true) ? "," : "[");
                    Json.write(item, new RawByteEscaper(out));
                } else {
                    printer.accept(out, line.apply(item));
                }
            });
            if (json) {
                out.println(begun.get() ? "]" : "[]");
            }
        } catch (NoReaderException e) {
            // The reader has all that it wanted.
        } finally {
            out.flush();
        }
    }

    private static final class NoReaderException extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** Not println, which flushes. */
    private static void printLine(PrintWriter out, String line) {
        out.print(RawNames.printable(line) + System.lineSeparator());
    }

    public boolean isJson() {
        return json;
    }

    /** Prints a step as it happens. Under {@code --json} it goes to standard error, so that the output stays one value. */
    public void narrate(String line) {
        if (json) {
            progress(line);
        } else {
            result(line, List.of(line));
        }
    }

    public void missedWrite(List<String> warnings) {
        warnings.forEach(warning -> progress("Missed this write and will be repaired: " + warning));
    }

    public TransferProgress transfer(String verb) {
        return new TransferProgress(
                command.commandLine().getErr(), verb, TransferProgress.isTerminal(), System::nanoTime);
    }

    public void progress(String line) {
        PrintWriter err = command.commandLine().getErr();
        err.println(RawNames.printable(line));
        err.flush();
    }
}
