package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.function.ToIntBiFunction;
import org.shardproof.core.io.Json;

/** A command's exit status, and what it printed. */
public record CommandResult(int status, String out, String err) {
    /** Runs a command in this JVM. It is given its output and its error stream, and returns its status. */
    public static CommandResult of(ToIntBiFunction<PrintWriter, PrintWriter> command) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = command.applyAsInt(new PrintWriter(out), new PrintWriter(err));
        return new CommandResult(status, out.toString(), err.toString());
    }

    public CommandResult succeeded() {
        assertThat(status).as("%s%s", err, out).isZero();
        return this;
    }

    public JsonNode json() {
        return Json.parse(succeeded().out(), JsonNode.class);
    }

    public void assertOneLineFailure(String... parts) {
        assertThat(err).hasLineCount(1).startsWith("shardproof: ").contains(parts);
        assertThat(out).isEmpty();
        assertThat(status).isEqualTo(1);
    }
}
