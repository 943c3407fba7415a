package org.shardproof.node.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** A database's rows in one gzip stream, which H2 and PostgreSQL can both load. formats.md has the layout. */
final class Dump {
    private static final String MAGIC = "SHRDDUMP";
    private static final int FORMAT = 1;
    private static final int END = 0;
    private static final int TABLE = 1;
    private static final int ROW = 2;
    private static final int BUFFER_BYTES = 64 << 10;

    private Dump() {}

    /** Leaves the stream open. */
    static void write(DataSource source, OutputStream target) throws SQLException, IOException {
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new Gzip(target), BUFFER_BYTES))) {
            out.writeUTF(MAGIC);
            out.writeInt(FORMAT);
            out.writeUTF(Tables.version(source));
            Tables.scan(source, writer(out));
            out.write(END);
        }
    }

    static RowSink writer(DataOutputStream out) {
        return new RowSink() {
            @Override
            public void table(String name, List<String> columns) throws IOException {
                out.write(TABLE);
                out.writeUTF(name);
                out.writeUTF(String.join(",", columns));
            }

            @Override
            public void row(List<@Nullable String> values) throws IOException {
                out.write(ROW);
                for (String value : values) {
                    byte[] text = value == null ? new byte[0] : value.getBytes(UTF_8);
                    out.writeInt(value == null ? -1 : text.length);
                    out.write(text);
                }
            }
        };
    }

    /** The last migration that its database had. */
    static String version(Path file) throws IOException {
        try (InputStream raw = Files.newInputStream(file);
                DataInputStream in = open(raw)) {
            return in.readUTF();
        }
    }

    /** Throws unless the file is whole, though only once the sink has had the rows. */
    static void read(Path file, RowSink sink) throws IOException, SQLException {
        try (InputStream raw = Files.newInputStream(file);
                DataInputStream in = open(raw)) {
            in.readUTF();
            List<String> columns = List.of();
            for (int kind = in.readByte(); kind != END; kind = in.readByte()) {
                if (kind == TABLE) {
                    String name = in.readUTF();
                    String names = in.readUTF();
                    // They go into statements.
                    expect(name.matches("\\w+") && names.matches("[\\w,]+"));
                    columns = List.of(names.split(","));
                    sink.table(name, columns);
                } else {
                    expect(kind == ROW && !columns.isEmpty());
                    sink.row(readRow(in, columns.size()));
                }
            }
            // This read checks gzip's checksum.
            expect(in.read() < 0);
        }
    }

    private static List<@Nullable String> readRow(DataInputStream in, int columns) throws IOException {
        List<@Nullable String> values = new ArrayList<>();
        while (values.size() < columns) {
            int length = in.readInt();
            values.add(length < 0 ? null : new String(in.readNBytes(length), UTF_8));
        }
        return values;
    }

    private static DataInputStream open(InputStream raw) throws IOException {
        DataInputStream in =
                new DataInputStream(new BufferedInputStream(new GZIPInputStream(raw, BUFFER_BYTES), BUFFER_BYTES));
        expect(in.readUTF().equals(MAGIC));
        int format = in.readInt();
        if (format != FORMAT) {
            throw new IOException("it is in format " + format + "; this version reads format " + FORMAT);
        }
        return in;
    }

    private static void expect(boolean condition) throws IOException {
        if (!condition) {
            throw new IOException("it is damaged");
        }
    }

    private static final class Gzip extends GZIPOutputStream {
        Gzip(OutputStream out) throws IOException {
            super(out, BUFFER_BYTES);
            def.setLevel(Deflater.BEST_SPEED);
        }

        @Override
        public void close() throws IOException {
            try {
                finish();
            } finally {
                def.end();
            }
        }
    }
}
