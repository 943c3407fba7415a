package org.shardproof.cli.payara;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.shardproof.cli.home.Home;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;

/**
 * The JVM that serves one home. It is known by a mark on its command line and never by {@code server.pid}, because
 * after a kill or a reboot that number may belong to anything.
 */
public final class ServerProcess {
    private static final Duration ORDERLY_STOP = Duration.ofSeconds(60);
    private static final Duration FORCED_STOP = Duration.ofSeconds(30);
    private static final String MAIN_CLASS = "com.sun.enterprise.glassfish.bootstrap.ASMain";

    private final Home home;

    public ServerProcess(Home home) {
        this.home = home;
    }

    public Optional<ProcessHandle> find() {
        String mark = mark();
        Optional<String> user = ProcessHandle.current().info().user();
        try (Stream<ProcessHandle> all = ProcessHandle.allProcesses()) {
            // A child of the server shares its command line between fork and exec.
            return all.filter(process -> carries(process, mark)
                            && process.info().user().equals(user)
                            && process.parent().filter(up -> carries(up, mark)).isEmpty())
                    .findFirst();
        }
    }

    /** Unlike {@link ProcessHandle#isAlive}, false for a process that has ended but has not been reaped. */
    public boolean isAlive(ProcessHandle process) {
        return process.isAlive() && process.info().commandLine().isPresent();
    }

    /** Starts the JVM as {@code asadmin start-domain} would, without the seconds that a second JVM costs. */
    public ProcessHandle start(Path installRoot, String javaHome, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(detached());
        // The mark goes first, because the JDK reads only the first page of another process's command line.
        command.addAll(List.of(Path.of(javaHome, "bin", "java").toString(), mark()));
        for (String option :
                new DomainXml(home.domainXml()).jvmOptions(Runtime.version().feature())) {
            command.add(option.replace("${com.sun.aas.installRoot}", installRoot.toString())
                    .replace("${com.sun.aas.instanceRoot}", home.domain().toString()));
        }
        command.addAll(List.of(
                "-Dcom.sun.aas.installRoot=" + installRoot,
                "-Dcom.sun.aas.instanceRoot=" + home.domain(),
                "-cp",
                installRoot.resolve("modules/glassfish.jar").toString(),
                MAIN_CLASS,
                "-domaindir",
                home.domain().toString()));
        command.addAll(arguments);
        Files.createDirectories(DurableFiles.parentOf(home.consoleLog()));
        ProcessBuilder builder = new ProcessBuilder(command);
        askForHugePages(builder.environment());
        ProcessHandle process = builder.directory(
                        home.domain().resolve("config").toFile())
                .redirectInput(new File("/dev/null"))
                .redirectErrorStream(true)
                .redirectOutput(home.consoleLog().toFile())
                .start()
                .toHandle();
        record(process);
        // The command line is unreadable for an instant at each exec, which must not pass for death.
        Polling.until(FORCED_STOP, () -> !process.isAlive() || isJava(process));
        return process;
    }

    public void record(ProcessHandle process) throws IOException {
        DurableFiles.write(home.pidFile(), (process.pid() + "\n").getBytes(UTF_8));
    }

    /** Returns, once the server has ended, whether there was one. */
    public boolean stop() throws IOException {
        Optional<ProcessHandle> running = find();
        if (running.isPresent()) {
            ProcessHandle process = running.get();
            process.destroy();
            if (!Polling.until(ORDERLY_STOP, () -> !isAlive(process))) {
                process.destroyForcibly();
                ShardproofException.require(
                        Polling.until(FORCED_STOP, () -> !isAlive(process)),
                        ErrorCode.TIMED_OUT,
                        "the server, process " + process.pid() + ", does not end even when killed");
            }
            // Gives its parent a moment to reap it, so that scripts find the pid gone.
            Polling.until(Duration.ofSeconds(2), () -> !process.isAlive());
        }
        Files.deleteIfExists(home.pidFile());
        return running.isPresent();
    }

    public String mark() {
        return "-Dshardproof.server=" + Hashes.sha3(home.realRoot().toString());
    }

    /**
     * The server's buffers for direct I/O are aligned to huge pages, which glibc asks the kernel for only with this tunable.
     * The user's own tunables come last, so they win.
     */
    static void askForHugePages(Map<String, String> environment) {
        environment.merge("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", (own, added) -> added + ":" + own);
    }

    private static boolean carries(ProcessHandle process, String mark) {
        return process.info().commandLine().orElse("").contains(" " + mark + " ") && isJava(process);
    }

    /** Linux adds a note to the name of a program that was replaced on disk, as a JDK update does. */
    private static boolean isJava(ProcessHandle process) {
        return process.info().command().orElse("").matches(".*/java( \\(deleted\\))?");
    }

    /** Keeps Ctrl-C and a closing terminal from reaching the server. Each step execs the next, so the pid holds. */
    private static List<String> detached() {
        return List.of(
                "/bin/sh",
                "-c",
                "trap '' HUP INT; if command -v setsid >/dev/null; then exec setsid \"$@\"; fi; exec \"$@\"",
                "sh");
    }
}
