package org.shardproof.cli.command.health;

import java.io.IOException;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.shardproof.cli.context.NetworkClient;
import org.shardproof.cli.home.Home;
import org.shardproof.cli.home.HomeKind;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.local.LocalNetwork;
import org.shardproof.cli.local.Ports;
import org.shardproof.cli.output.Formats;
import org.shardproof.client.Health;
import org.shardproof.client.backup.BackupKey;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Pem;
import org.shardproof.client.tls.Authority;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Passwords;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.reply.Replies;

/** Looks for what keeps a home from working. Every finding that is not fine says what to do. */
final class Doctor {
    private static final long LOW_DISK_BYTES = 1L << 30;
    private static final long NOTED_SKEW_SECONDS = 30;
    /** Nodes refuse a request from further off. */
    private static final long REFUSED_SKEW_SECONDS = 300;

    enum Verdict {
        OK,
        WARNING,
        FAILED
    }

    record Finding(String check, Verdict verdict, String detail) {}

    private interface Check {
        void run() throws IOException;
    }

    private final LocalNetwork network;
    private final Home home;
    private final Supplier<NetworkClient> clients;
    private final Clock clock;
    private final List<Finding> findings = new ArrayList<>();

    Doctor(LocalNetwork network, Supplier<NetworkClient> clients, Clock clock) {
        this.network = network;
        this.home = network.home();
        this.clients = clients;
        this.clock = clock;
    }

    List<Finding> examine() {
        runCheck("jdk", this::jdk);
        runCheck("settings", () -> {
            HostConfig.checkOverrides(home.root());
            addFinding("settings", Verdict.OK, "no mistake found");
        });
        runCheck("keys", this::keys);
        runCheck("console", this::consolePassword);
        runCheck("certificate", this::certificate);
        runCheck("ports", this::ports);
        runCheck("disk", this::disks);
        runCheck("reachability", this::nodes);
        return findings;
    }

    static Verdict ofSkew(long seconds) {
        if (Math.abs(seconds) >= REFUSED_SKEW_SECONDS) {
            return Verdict.FAILED;
        }
        return Math.abs(seconds) >= NOTED_SKEW_SECONDS ? Verdict.WARNING : Verdict.OK;
    }

    /** What the ledger says of the files, in the words of {@code status}. */
    static List<Finding> of(Replies.Status status) {
        Overview.Verdict files = status.safety().verdict();
        Verdict verdict =
                switch (files.state()) {
                    case EMPTY, SAFE, LOCAL -> Verdict.OK;
                    case DEGRADED, UNCHECKED, AT_RISK -> Verdict.WARNING;
                    case LOST, UNKNOWN -> Verdict.FAILED;
                };
        List<Finding> found = new ArrayList<>(List.of(new Finding("files", verdict, files.message())));
        for (Alert alert : status.alerts()) {
            // Without proofs the network does not do its job, however well each node answers.
            found.add(new Finding(
                    "alert",
                    alert.kind() == Alert.Kind.TOO_FEW_VALIDATORS ? Verdict.FAILED : Verdict.WARNING,
                    alert.message()));
        }
        for (Replies.Warning warning : status.warnings()) {
            found.add(new Finding(
                    "expiry",
                    Verdict.WARNING,
                    "allocation " + warning.allocation().shortForm() + " " + warning.message()));
        }
        return found;
    }

    /** One that is late or fails also has an alert. */
    static Finding of(BackupStatus status, long nowMillis) {
        BackupId latest = status.latest();
        Verdict verdict = status.failing() || status.uncopied() ? Verdict.WARNING : Verdict.OK;
        if (latest == null) {
            return new Finding("backup", verdict, "the ledger has yet to make one");
        }
        long minutes = Math.max(0, nowMillis - latest.time()) / 60_000;
        return new Finding(
                "backup",
                verdict,
                "the ledger's last good one is "
                        + (minutes < 120 ? Formats.count(minutes, "minute") : Formats.count(minutes / 60, "hour"))
                        + " old, "
                        + (status.keepers().isEmpty()
                                ? "and only on its own server"
                                : "with copies on " + String.join(", ", status.keepers())));
    }

    private void jdk() {
        boolean vector = ReedSolomon.kernel().equals("vector");
        addFinding(
                "jdk",
                vector ? Verdict.OK : Verdict.WARNING,
                "Java " + Runtime.version() + " in " + System.getProperty("java.home")
                        + (vector ? "" : "; coding is slower without AVX2 and a full JDK's Vector API"));
    }

    private void keys() throws IOException {
        List<Path> files = Stream.concat(
                        Stream.of(
                                home.ownerWallet(),
                                home.operatorWallet(),
                                home.root().resolve(BackupKey.INHERITED),
                                home.certificateKey(),
                                home.tls().keyFile(),
                                home.adminPasswordFile(),
                                home.root().resolve(Passwords.CONSOLE)),
                        nodeNames().map(home::nodeWallet))
                .filter(Files::exists)
                .toList();
        List<String> open = new ArrayList<>();
        for (Path file : files) {
            if (file.toString().endsWith(".json")) {
                WalletFile.read(file);
            }
            if (!PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                    .endsWith("------")) {
                open.add(Formats.shellQuoted(file.toString()));
            }
        }
        addFinding(
                "keys",
                open.isEmpty() ? Verdict.OK : Verdict.FAILED,
                open.isEmpty()
                        ? Formats.count(files.size(), "key file") + ", none open to other users"
                        : "not private to you; run: chmod 600 " + String.join(" ", open));
    }

    private void consolePassword() {
        Path file = home.root().resolve(Passwords.CONSOLE);
        if (Files.exists(file)) {
            Passwords.readOrCreate(file, "");
        }
    }

    private void certificate() {
        home.tls().issued().ifPresent(issued -> {
            Instant end = issued.getNotAfter().toInstant();
            Verdict late = clock.instant().isAfter(end) ? Verdict.FAILED : Verdict.WARNING;
            boolean overdue = clock.instant().plus(Authority.LIFE.dividedBy(2)).isAfter(end);
            addFinding(
                    "certificate",
                    overdue ? late : Verdict.OK,
                    "valid until " + end
                            + (overdue
                                    ? "; it is renewed once this server and the ledger reach each other, and the log says why they do not"
                                    : ", and renewed by itself"));
        });
        if (Files.exists(home.certificate())) {
            X509Certificate certificate = Pem.certificates(home.certificate()).get(0);
            long hours = Duration.between(
                            clock.instant(), certificate.getNotAfter().toInstant())
                    .toHours();
            Verdict soon = hours <= 0 ? Verdict.FAILED : Verdict.WARNING;
            addFinding(
                    "certificate",
                    hours > 14 * 24 ? Verdict.OK : soon,
                    "valid until " + certificate.getNotAfter().toInstant()
                            + (hours > 14 * 24 ? "" : "; replace it, and run 'shardproof up'"));
        }
    }

    private void ports() {
        if (network.usesOwnPayara() || (network.settings().isEmpty() && Files.exists(home.ledgerLocationFile()))) {
            return;
        }
        NetworkSettings settings = network.settings().orElse(NetworkSettings.DEFAULTS);
        if (!network.isRunning()) {
            Ports.requireFree(settings, network.settings().isEmpty());
        }
        addFinding(
                "ports",
                Verdict.OK,
                settings.port() + " and " + settings.adminPort()
                        + (network.isRunning() ? " are this home's server's" : " are free"));
    }

    private void disks() throws IOException {
        Path nearest = Stream.iterate(home.root(), Objects::nonNull, Path::getParent)
                .filter(Files::exists)
                .findFirst()
                .orElseThrow();
        Map<FileStore, Path> disks = new LinkedHashMap<>();
        for (Path folder : Stream.concat(
                        Stream.of(nearest), nodeNames().map(home::nodeData).filter(Files::exists))
                .toList()) {
            ShardproofException.require(
                    Files.isDirectory(folder) && Files.isWritable(folder),
                    ErrorCode.IO_ERROR,
                    "cannot write to " + folder + "; check its owner, and how its disk is mounted");
            disks.putIfAbsent(Files.getFileStore(folder), folder);
        }
        for (Map.Entry<FileStore, Path> disk : disks.entrySet()) {
            long free = disk.getKey().getUsableSpace();
            addFinding(
                    "disk",
                    free < LOW_DISK_BYTES ? Verdict.WARNING : Verdict.OK,
                    Formats.bytes(free) + " free in " + disk.getValue()
                            + (free < LOW_DISK_BYTES ? "; make room before storing more" : ""));
        }
    }

    private void nodes() {
        if (!network.isRunning()
                && !network.usesOwnPayara()
                && (network.settings().isPresent() || !Files.exists(home.ledgerLocationFile()))) {
            addFinding("reachability", Verdict.WARNING, HomeKind.of(home).whyNotServing(home));
            return;
        }
        try (NetworkClient client = clients.get()) {
            files(client);
            backups(client);
            Map<String, Long> skews = new LinkedHashMap<>(Map.of(
                    "the ledger",
                    client.ledger().chain().account(Hashes.sha3("").hex()).time()
                            - clock.instant().getEpochSecond()));
            Map<NodeId, PieceChallenge.Party> nodes = new LinkedHashMap<>();
            client.ledger().nodes().stream()
                    .filter(node -> node.state() != NodeInfo.State.REMOVED)
                    .forEach(node -> nodes.put(node.id(), node.party()));
            if (network.settings().isPresent()) {
                client.host()
                        .info()
                        .nodes()
                        .forEach(node -> nodes.putIfAbsent(
                                node.id(), new PieceChallenge.Party(node.id(), node.name(), node.url())));
            }
            Parallel.Results<PieceChallenge.Party, Long> asked = client.anonymous()
                    .parallel()
                    .each(
                            nodes.values(),
                            node -> (client.anonymous().health(node).time() - clock.millis()) / 1000);
            asked.values().forEach((node, skew) -> skews.put(node.name(), skew));
            asked.failures()
                    .forEach((node, failure) -> addFinding(
                            "reachability",
                            Verdict.FAILED,
                            failure.getMessage() + "; check " + node.url() + "/health from its own machine"));
            addFinding(
                    "reachability",
                    Verdict.OK,
                    asked.values().size() + " of " + Formats.count(nodes.size(), "node") + " answer");
            Map.Entry<String, Long> worst =
                    Collections.max(skews.entrySet(), Comparator.comparingLong(skew -> Math.abs(skew.getValue())));
            Verdict verdict = ofSkew(worst.getValue());
            addFinding(
                    "clock",
                    verdict,
                    verdict == Verdict.OK
                            ? "within " + (Math.abs(worst.getValue()) + 1) + " s of every node's"
                            : Math.abs(worst.getValue()) + " s from " + worst.getKey()
                                    + "'s; turn NTP on, on both machines");
        }
    }

    private void files(NetworkClient client) {
        Replies.Status status = StatusScope.fetch(client);
        findings.addAll(of(status));
        AffectedFiles files = AffectedFiles.find(
                client, status, AffectedFiles.SHOWN, warning -> addFinding("affected", Verdict.WARNING, warning));
        files.summary(Health.State.LOST).ifPresent(lost -> addFinding("affected", Verdict.FAILED, lost));
        files.summary(Health.State.DEGRADED).ifPresent(degraded -> addFinding("affected", Verdict.WARNING, degraded));
    }

    private void backups(NetworkClient client) {
        findings.add(of(client.ledger().backups(), clock.millis()));
        if (network.settings().isPresent()) {
            client.hostedNodes().lostKeys().forEach(problem -> addFinding("keys", Verdict.FAILED, problem));
        }
    }

    private Stream<String> nodeNames() {
        return network.settings().stream()
                .flatMap(settings ->
                        Stream.of(List.of(NetworkSettings.LEDGER), settings.blobberNames(), settings.validatorNames()))
                .flatMap(List::stream);
    }

    private void runCheck(String name, Check check) {
        try {
            check.run();
        } catch (ShardproofException e) {
            addFinding(name, Verdict.FAILED, e.getMessage());
        } catch (IOException e) {
            addFinding(
                    name,
                    Verdict.FAILED,
                    ShardproofException.io("check " + home.root(), e).getMessage());
        }
    }

    private void addFinding(String check, Verdict verdict, String detail) {
        findings.add(new Finding(check, verdict, detail));
    }
}
