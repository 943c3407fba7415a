package org.shardproof.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.trail.SignedStatement;

/**
 * What {@code report.json} holds besides its files, which are too many for memory. The page and the tables are made from that
 * file alone. Times are Unix times, and null is never.
 *
 * @param unlisted the paths below which not all files could be found
 */
public record ReportData(About about, List<SignedStatement> ledger, List<Run> runs, List<Unlisted> unlisted) {
    /** {@code slots} are the holders when the report was made. */
    public record About(String ledgerKey, long created, boolean encrypted, List<Holder> slots) {}

    public record Holder(int slot, String blobber, String machine) {}

    public enum Kind {
        SAMPLED,
        READ
    }

    /** A run of {@code verify}. An empty {@code scope} is all that is stored. */
    public record Run(long started, Kind kind, double percent, String scope, boolean complete, List<Tally> blobbers) {}

    /** In shards. */
    public record Tally(String blobber, String machine, long passed, long failed, long notChecked) {}

    /** {@code hasData} is false if nothing is stored that could be checked, as for an empty file. */
    public record File(
            String path,
            long size,
            String sha256,
            @Nullable Long stored,
            boolean hasData,
            @Nullable Long lastSampled,
            @Nullable Long lastRead,
            @Nullable Long lastDamaged) {
        public File {
            ShardproofException.require(Hashes.isHash(sha256), ErrorCode.CORRUPT_DATA, "a file's SHA-256 is malformed");
        }

        /** A sample may miss damage, so only reading it in full shows that it is gone. */
        boolean isSuspect() {
            return lastDamaged != null && (lastRead == null || lastRead <= lastDamaged);
        }
    }

    public record Unlisted(String path, String reason) {}

    public interface Files {
        /** Hands over each file, and returns where it could not. */
        List<Unlisted> forEach(Consumer<File> visitor);
    }

    /** Each item is on a line of its own. */
    static void write(About about, List<SignedStatement> ledger, List<Run> runs, Files files, OutputStream out)
            throws IOException {
        out.write(("{\"about\":" + Json.text(about)).getBytes(UTF_8));
        ledger.forEach(new ListWriter("", "ledger", out));
        runs.forEach(new ListWriter("]", "runs", out));
        files.forEach(new ListWriter("]", "files", out)::accept).forEach(new ListWriter("]", "unlisted", out));
        out.write("]}\n".getBytes(UTF_8));
    }

    static ReportData read(InputStream in, Consumer<File> files) {
        return Json.stream(in, parser -> {
            enter(parser, "about", JsonToken.START_OBJECT);
            ReportData data = new ReportData(
                    Json.part(parser, About.class), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
            readList(parser, "ledger", SignedStatement.class, data.ledger::add);
            readList(parser, "runs", Run.class, data.runs::add);
            readList(parser, "files", File.class, files);
            readList(parser, "unlisted", Unlisted.class, data.unlisted::add);
            ShardproofException.require(
                    parser.nextToken() == JsonToken.END_OBJECT && parser.nextToken() == null,
                    ErrorCode.CORRUPT_DATA,
                    "it goes on after 'unlisted'");
            return data;
        });
    }

    private static <T> void readList(JsonParser parser, String name, Class<T> type, Consumer<T> visitor)
            throws IOException {
        enter(parser, name, JsonToken.START_ARRAY);
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            visitor.accept(Json.part(parser, type));
        }
    }

    private static void enter(JsonParser parser, String name, JsonToken start) throws IOException {
        ShardproofException.require(
                name.equals(parser.nextFieldName()) && parser.nextToken() == start,
                ErrorCode.CORRUPT_DATA,
                "'" + name + "' is missing");
    }

    private static final class ListWriter implements Consumer<Object> {
        private final OutputStream out;
        private String separator = "\n";

        ListWriter(String end, String name, OutputStream out) throws IOException {
            this.out = out;
            out.write((end + ",\n\"" + name + "\":[").getBytes(UTF_8));
        }

        @Override
        public void accept(Object item) {
            try {
                out.write(separator.getBytes(UTF_8));
                out.write(Json.bytes(item));
                separator = ",\n";
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
