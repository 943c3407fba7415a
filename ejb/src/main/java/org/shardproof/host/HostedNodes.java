package org.shardproof.host;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.job.BlobberJobs;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Transport;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.tls.TlsFolder;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.node.HostInfo;
import org.shardproof.core.ledger.node.NodeHealth;
import org.shardproof.host.backup.LedgerBackups;
import org.shardproof.host.backup.LedgerOpener;
import org.shardproof.host.invitation.CertificateRenewal;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.contract.Governance;
import org.shardproof.node.Node;
import org.shardproof.node.NodeContext;
import org.shardproof.node.auth.Credentials;
import org.shardproof.node.auth.RequestAuthenticator;
import org.shardproof.validator.Validator;

/** The nodes of one deployment. They share a JVM, a pool of threads and an HTTP client, and nothing else. */
public final class HostedNodes implements AutoCloseable {
    private static final String JOBS = "jobs";

    private final HostConfig config;
    private final Parallel parallel;
    private final Map<String, Node> nodes = new LinkedHashMap<>();
    private final Map<String, RequestAuthenticator> operatorAuthenticators = new HashMap<>();
    private final Map<String, LedgerBackups> backups = new HashMap<>();
    private final Map<String, Duration> delays = new ConcurrentHashMap<>();
    private final List<ScheduledWorker> workers = new ArrayList<>();
    private final NodeClients clients;
    private volatile boolean requested;
    private final Set<String> stopped = ConcurrentHashMap.newKeySet();

    /** Outside a server, with threads of their own. */
    public HostedNodes(HostConfig config, BlobberJobs jobs, Transport transport, Clock clock, RandomGenerator random) {
        this(config, jobs, transport, clock, random, new Parallel());
    }

    HostedNodes(
            HostConfig config,
            BlobberJobs jobs,
            Transport transport,
            Clock clock,
            RandomGenerator random,
            Parallel parallel) {
        this.config = config;
        this.parallel = parallel;
        try {
            Map<String, Wallet> wallets = new HashMap<>();
            config.nodes()
                    .keySet()
                    .forEach(name ->
                            wallets.put(name, WalletFile.read(directory(name).resolve("wallet.json"))));
            Governance governance = new Governance(
                    config.operatorId(),
                    config.nodes().entrySet().stream()
                            .filter(node -> node.getValue() != Role.LEDGER)
                            .collect(Collectors.toMap(
                                    node -> requireNonNull(wallets.get(node.getKey()))
                                            .id(),
                                    Map.Entry::getValue,
                                    (one, other) -> one)));
            config.nodes().forEach((name, role) -> {
                Wallet wallet = requireNonNull(wallets.get(name));
                NodeContext context = new NodeContext(
                        name,
                        config.url() + "/nodes/" + name,
                        directory(name),
                        config.settings(),
                        random,
                        clientsOf(new NodeEndpoint.Caller(wallet, transport, clock)));
                Node node = open(role, context, jobs, governance);
                nodes.put(name, node);
                node.workers()
                        .forEach(
                                worker -> workers.add(new ScheduledWorker(name, worker, clock, () -> isRunning(name))));
                if (node instanceof Ledger ledger) {
                    scheduleBackups(name, ledger);
                }
                operatorAuthenticators.put(name, new RequestAuthenticator(new NodeId(wallet.id()), clock));
            });
            this.clients = nodes.values().stream()
                    .filter(Ledger.class::isInstance)
                    .findFirst()
                    .map(ledger -> ledger.context().clients())
                    .orElseGet(() -> clientsOf(new NodeEndpoint.Caller(Wallet.generate(random), transport, clock)));
            if (config.nodes().containsValue(Role.BLOBBER)) {
                Duration period = config.settings().period(Setting.POLL_MILLIS).multipliedBy(2);
                workers.add(
                        new ScheduledWorker("host", new Node.Worker(JOBS, period, jobs::maintain), clock, () -> true));
            }
            scheduleRenewal(clock);
            if (config.webhook() != null) {
                AlertWebhook webhook = new AlertWebhook(
                        config.webhook(),
                        config.url(),
                        after -> clients.ledger().alerts(after),
                        AlertWebhook.transportFor(config));
                workers.add(new ScheduledWorker(
                        "host",
                        new Node.Worker(
                                "alerts", config.settings().period(Setting.ALERTS_PERIOD_MILLIS), webhook::step),
                        clock,
                        () -> true));
            }
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    public Collection<Node> all() {
        return Collections.unmodifiableCollection(nodes.values());
    }

    /** Tells the timers that the web module serves requests. */
    public void noteRequest() {
        requested = true;
    }

    boolean hasHadRequest() {
        return requested;
    }

    public HostConfig config() {
        return config;
    }

    /** One for each timer. */
    public List<ScheduledWorker> workers() {
        return Collections.unmodifiableList(workers);
    }

    /** How the host itself calls nodes: as the ledger if that is hosted here, and otherwise with a throwaway wallet. */
    public NodeClients clients() {
        return clients;
    }

    /** For what the operator does in the console. */
    public NodeClients operatorClients() {
        return clientsOf(new NodeEndpoint.Caller(
                WalletFile.read(config.directory().resolve("operator.json")),
                clients.caller().transport(),
                clients.clock()));
    }

    /**
     * A node is up while it can serve, and its first worker, which makes rounds or reports to the ledger, succeeds. A
     * blobber must also be able to run its jobs.
     */
    public NodeHealth health(String name) {
        Role role = require(name).role();
        String problem;
        try {
            running(name, Node.class);
            problem = workers.stream()
                    .map(ScheduledWorker::state)
                    .filter(state -> state.node().equals(name))
                    .findFirst()
                    .map(state -> state.lastRun() == 0 ? "it is starting" : state.failure())
                    .filter(failure -> !failure.isEmpty())
                    .orElseGet(() -> role == Role.BLOBBER ? problemOfJobs() : "");
        } catch (ShardproofException e) {
            problem = e.getMessage();
        }
        return new NodeHealth(
                name,
                role,
                problem.isEmpty(),
                problem,
                ReedSolomon.kernel(),
                clients.clock().millis());
    }

    public boolean isRunning(String name) {
        return !stopped.contains(name);
    }

    /** The node of that name and role, if it is running and can serve. */
    public <N extends Node> N running(String name, Class<N> role) {
        require(name);
        ShardproofException.require(isRunning(name), ErrorCode.UNAVAILABLE, "the node is stopped");
        N node = hosted(name, role);
        node.checkServing();
        return node;
    }

    public <N extends Node> N hosted(String name, Class<N> role) {
        Node node = require(name);
        ShardproofException.require(
                role.isInstance(node), ErrorCode.NOT_FOUND, "a " + node.role().wire() + " has no such route");
        return role.cast(node);
    }

    public LedgerBackups backupsOf(String ledger) {
        hosted(ledger, Ledger.class);
        return requireNonNull(backups.get(ledger));
    }

    public void admitOperator(String name, Credentials request) {
        require(name);
        ShardproofException.require(
                requireNonNull(operatorAuthenticators.get(name))
                        .authenticate(request)
                        .equals(config.operatorId()),
                ErrorCode.INVALID_OPERATION,
                "only the operator can do that to a node");
    }

    /** Delays a node's answers, for a drill. */
    public void setDelay(String name, Duration delay) {
        ShardproofException.require(
                !delay.isNegative() && delay.compareTo(Duration.ofMinutes(1)) <= 0,
                ErrorCode.INVALID_PARAMETERS,
                "a delay is 0 to 60000 ms");
        delays.put(name, delay);
    }

    public Duration delayOf(String name) {
        return delays.getOrDefault(name, Duration.ZERO);
    }

    /** A stopped node answers no route and runs no timer, until it is started or the server restarts. */
    public HostInfo.Node setRunning(String name, boolean running) {
        Node node = require(name);
        if (running ? stopped.remove(name) : stopped.add(name)) {
            node.onRunning(running);
        }
        return describe(node);
    }

    public HostInfo info() {
        return new HostInfo(
                nodes.values().stream().map(this::describe).toList(),
                config.settings().fast() ? "fast" : "normal",
                ReedSolomon.kernel(),
                ReedSolomon.vectorBytes(),
                ReedSolomon.vectorNanos());
    }

    @Override
    public void close() {
        stopped.addAll(nodes.keySet());
        parallel.close();
        nodes.values().forEach(Node::close);
    }

    private void scheduleBackups(String name, Ledger ledger) {
        LedgerBackups made = new LedgerBackups(config, ledger);
        backups.put(name, made);
        Node.Worker worker = new Node.Worker("backups", config.settings().period(Setting.POLL_MILLIS), made::step);
        workers.add(new ScheduledWorker(name, worker, ledger.context().clock(), () -> isRunning(name)));
    }

    private void scheduleRenewal(Clock clock) {
        if (new TlsFolder(config.directory()).issued().isPresent()) {
            CertificateRenewal renewal = new CertificateRenewal(
                    config, nodes.values().stream().map(Node::context).toList(), clock);
            Node.Worker worker = new Node.Worker("certificate", CertificateRenewal.PERIOD, renewal::step);
            workers.add(new ScheduledWorker("host", worker, clock, () -> true));
        }
    }

    private String problemOfJobs() {
        return workers.stream()
                .map(ScheduledWorker::state)
                .filter(state -> state.name().equals(JOBS))
                .map(ScheduledWorker.State::failure)
                .findFirst()
                .orElse("");
    }

    private NodeClients clientsOf(NodeEndpoint.Caller caller) {
        return NodeClients.of(caller, parallel, config.ledgerUrls(), config.ledgerKey());
    }

    private Path directory(String name) {
        return config.directory().resolve("nodes").resolve(name);
    }

    private Node open(Role role, NodeContext context, BlobberJobs jobs, Governance governance) {
        ShardproofException.require(
                role != Role.LEDGER || context.wallet().publicKey().equals(config.ledgerKey()),
                ErrorCode.INVALID_PARAMETERS,
                "ledger.key is not the key in the wallet of " + context.name());
        return switch (role) {
            case LEDGER -> new LedgerOpener(config, context, governance).open();
            case BLOBBER -> new Blobber(context, jobs, config.operatorId(), config.failureDomain());
            case VALIDATOR -> new Validator(context, config.operatorId(), config.failureDomain());
        };
    }

    private HostInfo.Node describe(Node node) {
        NodeContext context = node.context();
        return new HostInfo.Node(context.name(), context.id(), node.role(), context.url(), isRunning(context.name()));
    }

    private Node require(String name) {
        Node node = nodes.get(name);
        if (node == null) {
            throw new ShardproofException(ErrorCode.NOT_FOUND, "no such node here");
        }
        return node;
    }
}
