package org.shardproof.system;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The servers that tests have started, as the operating system sees them. */
final class Processes {
    private static final String LISTEN = "0A";

    private Processes() {}

    static ProcessHandle in(Path pidFile) {
        return find(pidFile).orElseThrow();
    }

    static Optional<ProcessHandle> find(Path pidFile) {
        try {
            return ProcessHandle.of(Long.parseLong(Files.readString(pidFile).strip()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As {@code kill -9}. A process that has ended has no command, also before it is reaped. */
    static void kill(ProcessHandle server) {
        server.destroyForcibly();
        SharedNetwork.await("the server to end", () -> server.info().command().isEmpty());
    }

    /** The address of each TCP port that it listens on, and of each UDP port, in the kernel's hex. */
    static List<String> listening(ProcessHandle server) throws IOException {
        Path process = Path.of("/proc/" + server.pid());
        Set<String> open = new HashSet<>();
        try (Stream<Path> descriptors = Files.list(process.resolve("fd"))) {
            for (Path descriptor : descriptors.toList()) {
                try {
                    open.add(Files.readSymbolicLink(descriptor).toString());
                } catch (NoSuchFileException closed) {
                    // Then it was no listener.
                }
            }
        }
        List<String> addresses = new ArrayList<>();
        for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
            Path file = process.resolve("net").resolve(table);
            (Files.exists(file) ? Files.readAllLines(file) : List.<String>of())
                    .stream()
                            .skip(1)
                            .map(line -> line.strip().split(" +"))
                            .filter(row -> open.contains("socket:[" + row[9] + "]"))
                            .filter(row -> table.startsWith("udp") || row[3].equals(LISTEN))
                            .forEach(row -> addresses.add(row[1].replaceFirst("^0{16}FFFF0000", "")));
        }
        return addresses;
    }

    static String loopback(int port) {
        return "0100007F:%04X".formatted(port);
    }
}
