package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.shardproof.cli.home.Home;
import org.shardproof.client.http.Request;
import org.shardproof.client.http.Transport;
import org.shardproof.core.crypto.WalletFile;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.reply.Alert;
import org.shardproof.core.ledger.reply.Overview;
import org.shardproof.core.ledger.transaction.Transaction;

/** What an operator's tools read. */
class OperationsIT {
    @AutoClose
    private final SharedNetwork net = SharedNetwork.ofHome();

    private static String get(URI server, String path) {
        Transport.Reply reply = SharedNetwork.HTTP.send(new Request("GET", path)
                .header("Accept", path.equals("/metrics") ? "text/plain" : "application/json")
                .to(server.toString(), Map.of()));
        return reply.status() + " " + new String(reply.body(), UTF_8);
    }

    private static String get(String path) {
        return get(SharedServer.settings().url(), path);
    }

    @Test
    void healthMetricsTheDoctorAndTheWebhookAllShowAStoppedBlobber() {
        String name = net.slot(0).name();
        SharedNetwork.await("every node to be up", () -> get("/health").startsWith("200"));
        assertThat(Cli.inProcess("doctor").succeeded().out()).contains("13 of 13 nodes answer", "of every node's");
        assertThat(get("/nodes/" + name + "/health"))
                .startsWith("200")
                .contains("\"kernel\":\"" + ReedSolomon.kernel());
        SharedServer.ALERTS.clear();

        net.stop(0);

        assertThat(get("/health")).startsWith("503").contains("\"" + name + "\":\"the node is stopped\"");
        assertThat(get("/nodes/" + name + "/health")).startsWith("503");
        assertThat(Cli.inProcess("doctor").out())
                .containsPattern("failed +reachability +" + name + ": the node is stopped");
        assertThat(get("/metrics"))
                .containsPattern("shardproof_node_up\\{.*node=\"" + name + "\".*} 0")
                .containsPattern("shardproof_node_up\\{.*node=\"ledger\".*} 1")
                .containsPattern("shardproof_timer_last_run_seconds\\{.*timer=\"rounds\".*} 1");
        Function<String, Callable<Boolean>> posted = event -> () -> SharedServer.ALERTS.stream()
                .anyMatch(post -> post.contains(event) && post.contains("\"subject\":\"" + name + "\""));
        SharedNetwork.await("the alert", posted.apply("raised"));
        // The ledger's figures are kept for two seconds.
        SharedNetwork.await(
                "its gauges",
                () -> matches("shardproof_(blobbers|alerts_by_kind)\\{.*=\"offline\".*} 1", get("/metrics"))
                                .count()
                        == 2);
        net.startAll();
        SharedNetwork.await("its end", posted.apply("resolved"));
        SharedNetwork.await("one verdict from all three", () -> {
            Overview.Verdict verdict = net.ledger.status("").safety().verdict();
            return Cli.inProcess("status", "--all").out().startsWith(verdict.message())
                    && Cli.inProcess("doctor")
                            .out()
                            .contains(Cli.inProcess("status", "--json")
                                    .json()
                                    .at("/safety/verdict/message")
                                    .asText())
                    && Pattern.compile("shardproof_safety\\{.*state=\""
                                    + verdict.state().wire() + "\".*} 1")
                            .matcher(get("/metrics"))
                            .find();
        });
    }

    @Test
    void theRulesForPrometheusCoverEveryAlertWithWhatTheServerExports() throws IOException {
        String rules = Files.readString(SharedServer.ROOT.resolve("cli/target/shardproof/shardproof.rules.yml"));
        List<String> series = get("/metrics")
                .lines()
                .filter(line -> line.startsWith("shardproof_"))
                .toList();

        for (Alert.Kind kind : Alert.Kind.values()) {
            assertThat(rules)
                    .contains(
                            kind == Alert.Kind.LEDGER_AWAY
                                    ? "shardproof_ledger_reachable) == 0"
                                    : "{kind=\"" + kind.name().toLowerCase(Locale.ROOT) + "\"}) > 0");
        }
        assertThat(rules.split("- alert: ")).hasSizeGreaterThan(Alert.Kind.values().length);
        for (String rule : rules.split("- alert: ")) {
            // Prometheus itself adds these two labels.
            List<String> labels = matches("(?:by|on) \\(([^)]+)\\)|\\$labels\\.(\\w+)", rule)
                    .flatMap(names -> Stream.of(names.split(", ")))
                    .filter(label -> !Set.of("job", "instance").contains(label))
                    .toList();
            List<String> used = matches("(shardproof_\\w+(?:\\{[^}]*)?)", rule)
                    .map(selector -> selector.split("\\{"))
                    .map(parts -> series.stream()
                            .filter(line -> line.startsWith(parts[0] + "{") && line.contains(parts[parts.length - 1]))
                            .findFirst()
                            .orElseThrow(() -> new AssertionError("nothing is exported for " + rule)))
                    .toList();
            labels.forEach(label -> assertThat(used).as(rule).anyMatch(line -> line.matches(".*[{,]" + label + "=.*")));
        }
    }

    /** The group that matched, of each match. */
    private static Stream<String> matches(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1) == null ? match.group(2) : match.group(1));
    }

    @Test
    void openApiHasEveryRouteWithItsParametersAndItsReply() throws IOException {
        JsonNode api = Json.parse(get("/openapi").substring("200 ".length()), JsonNode.class);
        long routes = 0;
        try (Stream<Path> files = Files.walk(SharedServer.ROOT.resolve("web/src/main/java"))) {
            for (Path source : files.filter(file -> file.toString().endsWith("Resource.java")
                            && !file.getParent().endsWith("console"))
                    .toList()) {
                routes += Pattern.compile("@(GET|POST|PUT|DELETE)\\b")
                        .matcher(Files.readString(source))
                        .results()
                        .count();
            }
        }

        assertThat(api.get("paths").findValuesAsText("summary"))
                .hasSize((int) routes)
                .doesNotHaveDuplicates();
        assertThat(api.get("paths").get("/nodes/{node}/v1/client/get/balance").findValuesAsText("name"))
                .containsExactly("node", "client_id");
        // These are left out of a reply while they have no value.
        Set<String> fields = new HashSet<>(Set.of("cancellation", "withdrawal", "ledger_started"));
        Json.tree(net.allocation()).fieldNames().forEachRemaining(fields::add);
        assertThat(api.at("/components/schemas/Allocation/properties").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrderElementsOf(fields);
        assertThat(
                        api.at(
                                "/paths/~1nodes~1{node}~1v1~1file~1upload~1{allocation}/post/requestBody/content/multipart~1form-data/schema/required"))
                .map(JsonNode::asText)
                .containsExactlyInAnyOrder("connection_id", "uploadMeta");
        assertThat(api.get("paths")
                        .get("/nodes/{node}/v1/screst/" + Transaction.STORAGE_CONTRACT + "/alloc_blobbers")
                        .at("/get/responses/200/content/application~1json/schema/type")
                        .asText())
                .isEqualTo("array");
        assertThat(api.findValuesAsText("$ref"))
                .allSatisfy(ref ->
                        assertThat(api.at(ref.substring(1)).has("type")).as(ref).isTrue());
        assertThat(api.get("tags").findValuesAsText("name"))
                .containsExactlyInAnyOrder("blobber", "host", "ledger", "validator");
        assertThat(api.get("servers").findValuesAsText("url")).containsExactly("/");
    }

    @Test
    void aBackupHasTheLedgersDatabaseAndKeysAndIsPrivate(@TempDir Path directory) throws IOException {
        Home copy = new Home(directory.resolve("it's monday"));
        long round = net.round();

        assertThat(Cli.inProcess("ledger", "backup", copy.root(), "--json")
                        .json()
                        .get("round")
                        .asLong())
                .isGreaterThanOrEqualTo(round);

        assertThat(copy.ledgerFolder().dump()).isNotEmptyFile();
        assertThat(copy.nodeWallet("validator-1")).hasSameBinaryContentAs(SharedServer.HOME.nodeWallet("validator-1"));
        assertThat(copy.ownerWallet()).doesNotExist();
        assertThat(Cli.inProcess("doctor").out()).contains("last good one is 0 minutes old");
        assertThat(WalletFile.read(copy.nodeWallet("ledger")).publicKey()).isEqualTo(net.ledgerKey);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(copy.root())))
                .isEqualTo("rwx------");
        Cli.inProcess("ledger", "backup", copy.root()).assertOneLineFailure("never replaced");
    }

    @ParameterizedTest
    @CsvSource({
        "GET, /nodes",
        "OPTIONS, /nodes",
        "GET, /nothing",
        "GET, /WEB-INF/web.xml",
        "GET, /console/api/host",
        "GET, /metrics/x"
    })
    void noReplyNamesTheServersSoftware(String method, String path) throws Exception {
        HttpResponse<String> reply = HttpClient.newHttpClient()
                .send(
                        HttpRequest.newBuilder(SharedServer.settings().url().resolve(path))
                                .method(method, HttpRequest.BodyPublishers.noBody())
                                .build(),
                        HttpResponse.BodyHandlers.ofString());

        assertThat(reply.headers().map()).doesNotContainKeys("server", "x-powered-by");
        assertThat(reply.body()).doesNotContainIgnoringCase("payara");
    }

    @Test
    void neitherConsoleOpensWithoutItsPassword() throws IOException {
        assertThat(get(SharedServer.settings().adminUrl(), "/management/domain/list-batch-jobs"))
                .startsWith("401");
        assertThat(get("/console/")).startsWith("303");
        assertThat(List.of(
                        "/console/api/host",
                        "/console/api/ledger/status",
                        "/console/assets/../api/host",
                        "/console//api/host",
                        "/console;a/api/host"))
                .allSatisfy(path -> assertThat(get(path)).doesNotStartWith("200"));
        assertThat(Files.readString(SharedServer.HOME.adminPasswordFile()))
                .doesNotContain(SharedServer.HOME.consolePassword());
    }
}
