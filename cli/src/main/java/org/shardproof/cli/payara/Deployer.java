package org.shardproof.cli.payara;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.ShardproofException;

/** A server whose JVM has started: waits for it, and deploys to it. Every wait ends at once if the JVM does. */
public final class Deployer {
    static final String APPLICATION = "shardproof";

    private static final Duration LONG_TIMEOUT = Duration.ofMinutes(10);
    private static final Duration LOADING_TIMEOUT = Duration.ofDays(1);
    private static final Duration SHORT_TIMEOUT = Duration.ofSeconds(60);

    private final Home home;
    private final BooleanSupplier alive;
    private final ServerLog log;
    private final AdminClient admin;
    private final URI nodes;
    private final Transport transport;
    private final Duration patience;
    private String lastError = "";
    private boolean certificateRejected;

    public Deployer(Home home, NetworkSettings settings, BooleanSupplier alive, ServerLog log) {
        this.home = home;
        this.alive = alive;
        this.log = log;
        this.admin = new AdminClient(settings.adminUrl(), home.adminPassword());
        this.transport = home.transport();
        this.patience = home.ledgerFolder().awaitsLoading() ? LOADING_TIMEOUT : LONG_TIMEOUT;
        this.nodes = settings.url().resolve("/nodes");
    }

    /** The server keeps this as the application's description, so it goes when anyone else undeploys or replaces that. */
    static String labelOf(Path ear) throws IOException {
        return "sha256-" + Distribution.digest(ear);
    }

    /** A rebuild may replace the original while the server reads it. */
    static Path copyOf(Home home, Path ear) throws IOException {
        return Files.copy(ear, home.server().resolve(APPLICATION + ".ear"), StandardCopyOption.REPLACE_EXISTING);
    }

    /** Payara runs no admin command until it has loaded the applications that were deployed before. */
    public void awaitStart() {
        if (!Polling.until(patience, this::takesCommands)) {
            throw log.failure("the server did not start", "no answer in " + patience.toMinutes() + " minutes");
        }
    }

    /** Returns when this very EAR is deployed and answers. */
    public void serve(Path ear, Consumer<String> progress) throws IOException {
        String label = labelOf(ear);
        boolean deployed = isDeployed();
        boolean current = deployed
                && command(
                                "get",
                                Map.of(AdminClient.OPERAND, "applications.application." + APPLICATION + ".description"))
                        .text()
                        .contains(label);
        // An application that failed to load at start-up is still listed. Deploying mends it, or gives the reason.
        if (!current || lacksApplication()) {
            progress.accept(deployed ? "Redeploying the application" : "Deploying the application");
            deploy(ear, label, deployed);
        }
        awaitServing();
    }

    /** For a server that was started with a {@link BootDeployment} after its log was opened. */
    public void awaitBootDeployment() {
        boolean ended = Polling.until(patience, () -> {
            requireAlive();
            log.after(BootDeployment.FAILED).ifPresent(report -> {
                throw failure("deployment failed", report, log);
            });
            return log.after(BootDeployment.SUCCEEDED).isPresent();
        });
        // The outcome is missed if the log is rotated just then.
        if (!ended && status() != HttpURLConnection.HTTP_OK) {
            throw log.failure("the server did not start", "no answer in " + patience.toMinutes() + " minutes");
        }
    }

    public boolean lacksApplication() {
        return status() == HttpURLConnection.HTTP_NOT_FOUND;
    }

    public void awaitServing() {
        Polling.until(SHORT_TIMEOUT, () -> {
            int status = status();
            return status == HttpURLConnection.HTTP_OK
                    || status == HttpURLConnection.HTTP_NOT_FOUND
                    || certificateRejected;
        });
        int status = status();
        if (status != HttpURLConnection.HTTP_OK) {
            throw log.failure(
                    "the application does not serve",
                    nodes + (status < 0 ? " is silent (" + lastError + ")" : " answers HTTP " + status));
        }
    }

    public void undeploy() {
        if (isDeployed()) {
            require("cannot undeploy", "undeploy", Map.of(AdminClient.OPERAND, APPLICATION));
        }
    }

    private void deploy(Path ear, String label, boolean replace) throws IOException {
        Map<String, String> parameters = Map.of(
                AdminClient.OPERAND,
                copyOf(home, ear).toString(),
                "name",
                APPLICATION,
                "description",
                label,
                "force",
                "true",
                // Without it, a redeployment drops the timers and orphans running jobs.
                "keepstate",
                String.valueOf(replace));
        require("deployment failed", "deploy", parameters);
    }

    private boolean isDeployed() {
        return require("cannot list the server's applications", "list-applications", Map.of("terse", "true"))
                .lines()
                .anyMatch(line -> line.startsWith(APPLICATION + " "));
    }

    /** Runs a command that must succeed, and returns what it reports. */
    private String require(String failure, String name, Map<String, String> parameters) {
        ServerLog logSinceCommand = new ServerLog(home);
        AdminClient.Report report = command(name, parameters);
        if (report.succeeded()) {
            return report.text();
        }
        throw failure(failure, report.text(), logSinceCommand);
    }

    private ShardproofException failure(String failure, String report, ServerLog logSinceCommand) {
        String reported = report.replaceAll(
                        "^\\w*ActionReporter.*?AdminCommand|Error occurred during deployment: |Exception while loading the app : ",
                        "")
                .replaceFirst("(?s)\\.? Please see server.log for more details.*", "");
        return log.failure(
                failure,
                logSinceCommand
                        .rootCause()
                        .filter(cause -> !reported.contains(cause))
                        .map(cause -> cause + " (" + reported + ")")
                        .orElse(reported));
    }

    private AdminClient.Report command(String name, Map<String, String> parameters) {
        try {
            return admin.run(name, parameters, patience);
        } catch (IOException e) {
            // A dying server drops its connections a moment before it ends.
            Polling.until(Duration.ofSeconds(2), () -> !alive.getAsBoolean());
            requireAlive();
            throw log.failure("the server did not answer '" + name + "'", e.toString());
        }
    }

    private boolean takesCommands() {
        requireAlive();
        try {
            return admin.run("__locations", Map.of(), SHORT_TIMEOUT).succeeded();
        } catch (IOException e) {
            return false;
        }
    }

    /** Negative if there is no answer. */
    private int status() {
        requireAlive();
        try {
            return transport
                    .send(new Request("GET", "").timeout(SHORT_TIMEOUT).to(nodes.toString(), Map.of()))
                    .status();
        } catch (ShardproofException e) {
            lastError = e.getMessage();
            certificateRejected = e.getCause() instanceof SSLException;
            return -1;
        }
    }

    private void requireAlive() {
        if (!alive.getAsBoolean()) {
            throw log.died();
        }
    }
}
