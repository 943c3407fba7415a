package org.shardproof.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A stock Payara that an operator runs with asadmin, for a machine's home. */
final class OwnPayara implements AutoCloseable {
    private static final String NODE = "localhost-domain1";

    private final Machine machine;
    private final Path glassfish;
    private final Cli asadmin;
    private final List<Path> pidFiles = new ArrayList<>();

    OwnPayara(Machine machine) throws IOException {
        this.machine = machine;
        Path folder = machine.home.root().resolve("own");
        Cli.SHARED
                .shell(
                        "mkdir \"$1\"; cd \"$1\"; \"$JAVA_HOME/bin/jar\" xf \"$2\"; chmod +x payara6/bin/* payara6/glassfish/{bin/*,lib/nadmin}",
                        folder,
                        SharedServer.DISTRIBUTION.payaraArchive())
                .succeeded();
        glassfish = folder.resolve("payara6/glassfish");
        asadmin = new Cli(folder.resolve("payara6/bin/asadmin"), machine.cli.environment())
                .with("AS_JAVA", System.getProperty("java.home"));
    }

    /** The domain is prepared first, so it never runs with its stock listeners. */
    void start(Object... options) {
        Path domain = glassfish.resolve("domains/domain1");
        machine.cli
                .run(joined(options, "prepare-domain", domain, "--port", machine.port))
                .succeeded();
        pidFiles.add(domain.resolve("config/pid"));
        local("start-domain");
    }

    void admin(Object... command) {
        local(joined(command, "--host", "127.0.0.1", "--port", machine.port + 1));
    }

    void createInstance(String name, String group, int port) {
        admin(
                "create-instance",
                "--node",
                NODE,
                "--deploymentgroup",
                group,
                "--checkports=false",
                "--systemproperties",
                "HTTP_LISTENER_PORT=" + port + ":ASADMIN_LISTENER_PORT=" + (port + 1),
                name);
        pidFiles.add(pidFile(name));
    }

    void startInstance(String name) {
        local("start-local-instance", name);
    }

    ProcessHandle instance(String name) {
        return Processes.in(pidFile(name));
    }

    /** A pid counts only while it is that of a JVM of this installation. */
    @Override
    public void close() {
        for (Path pidFile : pidFiles) {
            if (Files.exists(pidFile)) {
                Processes.find(pidFile)
                        .filter(server -> server.info().commandLine().orElse("").contains(glassfish.toString()))
                        .ifPresent(Processes::kill);
            }
        }
    }

    private Path pidFile(String instance) {
        return glassfish.resolve("nodes").resolve(NODE).resolve(instance).resolve("config/pid");
    }

    private void local(Object... command) {
        asadmin.run(joined(command, "--user", "admin", "--passwordfile", machine.home.adminPasswordFile()))
                .succeeded();
    }

    private static Object[] joined(Object[] last, Object... first) {
        return Stream.concat(Stream.of(first), Stream.of(last)).toArray();
    }
}
