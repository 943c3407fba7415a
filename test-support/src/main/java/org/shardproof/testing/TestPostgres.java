package org.shardproof.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;

/** A throwaway PostgreSQL server on loopback, run from the programs that the system has installed. */
public final class TestPostgres implements AutoCloseable {
    public static final String USER = "shardproof";
    public static final String NEEDED = "needs PostgreSQL's initdb, on PATH or in /usr/lib/postgresql";

    /** PostgreSQL refuses to run as root. */
    private static final boolean AS_NOBODY = "root".equals(System.getProperty("user.name"));

    private final Path programs;
    private final Path folder;
    private final int port;
    private final String password = UUID.randomUUID().toString();

    /** It also speaks TLS, with this certificate. */
    public TestPostgres(SelfSigned certificate) throws IOException, GeneralSecurityException {
        this(Map.of("server.crt", certificate.certificatePem(), "server.key", certificate.keyPem()));
    }

    public TestPostgres() throws IOException {
        this(Map.of());
    }

    private TestPostgres(Map<String, String> tlsFiles) throws IOException {
        // Only some of them may be linked from a folder on the path.
        programs =
                initdb().orElseThrow(() -> new IOException(NEEDED)).toRealPath().resolveSibling(".");
        folder = Files.createTempDirectory("shardproof-postgres");
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Files.writeString(folder.resolve("password"), password);
        for (Map.Entry<String, String> file : tlsFiles.entrySet()) {
            Files.setPosixFilePermissions(
                    Files.writeString(folder.resolve(file.getKey()), file.getValue()),
                    PosixFilePermissions.fromString("rw-------"));
        }
        if (AS_NOBODY) {
            execute(List.of("chown", "-R", "nobody", folder.toString()));
        }
        run("initdb", "-D", "data", "-U", USER, "--pwfile=password", "--auth=scram-sha-256", "-E", "UTF8", "--no-sync");
        start();
    }

    /** Whether tests that need it should run. With {@code shardproof.postgres.required} they fail for want of it. */
    public static boolean isExpected() {
        return initdb().isPresent() || Boolean.getBoolean("shardproof.postgres.required");
    }

    /** Makes a database as the manual has an operator do, and returns its JDBC address. */
    public String create(String name) throws IOException {
        return create(name, "UTF8");
    }

    public String create(String name, String encoding) throws IOException {
        connect("createdb", "--encoding=" + encoding, "--locale=C", "--template=template0", name);
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + name;
    }

    /** What PostgreSQL's own programs need to reach it. */
    public Map<String, String> environment() {
        return Map.of(
                "PGHOST",
                "127.0.0.1",
                "PGPORT",
                "" + port,
                "PGUSER",
                USER,
                "PGPASSWORD",
                password,
                "PATH",
                programs + File.pathSeparator + System.getenv("PATH"));
    }

    public String password() {
        return password;
    }

    /** Makes a database for a ledger, and returns the lines for its settings.properties. */
    public String createForLedger() throws IOException {
        return "database.url=" + create("shardproof") + "\ndatabase.user=" + USER + "\ndatabase.password=" + password
                + "\n";
    }

    /** Saves the ledger's database, for {@link #restore}. */
    public void dump() throws IOException {
        connect("pg_dump", "--format=custom", "--file=dump", "shardproof");
    }

    public void restore() throws IOException {
        connect("pg_restore", "--clean", "--exit-on-error", "--dbname=shardproof", "dump");
    }

    public void start() throws IOException {
        String options = "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -p " + port;
        if (Files.exists(folder.resolve("server.key"))) {
            options += " -c ssl=on -c ssl_cert_file=../server.crt -c ssl_key_file=../server.key";
        }
        run("pg_ctl", "start", "--wait", "-D", "data", "-l", "log", "-o", options);
    }

    /** Stops it without a checkpoint, so that the next start has to recover. */
    public void crash() throws IOException {
        run("pg_ctl", "stop", "--wait", "-D", "data", "-m", "immediate");
    }

    @Override
    public void close() throws IOException {
        if (Files.exists(folder.resolve("data/postmaster.pid"))) {
            crash();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    /** Debian keeps the server's programs off the path, in a folder for each version. */
    private static Optional<Path> initdb() {
        File[] versions = Objects.requireNonNullElse(new File("/usr/lib/postgresql").listFiles(), new File[0]);
        return Stream.concat(
                        Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                                .map(Path::of),
                        Arrays.stream(versions)
                                .sorted(Comparator.reverseOrder())
                                .map(version -> version.toPath().resolve("bin")))
                .map(bin -> bin.resolve("initdb"))
                .filter(Files::isExecutable)
                .findFirst();
    }

    private void connect(String program, String... arguments) throws IOException {
        run(
                program,
                Stream.concat(Stream.of("-h", "127.0.0.1", "-p", "" + port, "-U", USER), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private void run(String program, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(AS_NOBODY ? List.of("runuser", "-u", "nobody", "--") : List.of());
        command.add(programs.resolve(program).toString());
        command.addAll(List.of(arguments));
        execute(command);
    }

    private void execute(List<String> command) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().put("PGPASSWORD", password);
        builder.environment().put("LC_ALL", "C");
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(String.join(" ", command) + " failed: " + output);
        }
    }
}
