package org.shardproof.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.shardproof.client.AllocationOption;
import org.shardproof.client.Progress;
import org.shardproof.client.http.Request;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.core.audit.PublicLog;
import org.shardproof.core.crypto.Wallet;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.reply.Listing;
import org.shardproof.core.ledger.round.Receipt;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.core.marker.AuthTicket;
import org.shardproof.core.proof.Challenge;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.TestFiles;

/** A stranger asks every route that the server lists about a plain allocation, with and without a signature. */
class PrivacyIT extends SdkFixture {
    private static final String FOLDER = "/takeover";
    private static final String FILE = FOLDER + "/offer.pdf";
    private static final Wallet STRANGER = Wallet.generate(new Random(41));
    private static final String RECIPIENT = Hashes.sha3("recipient").hex();

    private record Route(String verb, String path, JsonNode operation) {
        boolean isOn(String role) {
            return operation.at("/tags/0").asText().equals(role);
        }

        List<String> names(String place) {
            return operation
                    .path("parameters")
                    .valueStream()
                    .filter(parameter -> parameter.get("in").asText().equals(place))
                    .map(parameter -> parameter.get("name").asText())
                    .toList();
        }

        List<String> fields() {
            return operation
                    .at("/requestBody/content/multipart~1form-data/schema/properties")
                    .propertyStream()
                    .map(Map.Entry::getKey)
                    .toList();
        }
    }

    /** What the stranger fills in, by the parameter's name. */
    private final Map<String, String> known = new HashMap<>();

    private final List<Hash> secrets = new ArrayList<>();
    private List<Route> routes;
    private NodeInfo blobber;
    private NodeInfo validator;

    @Override
    AllocationOption[] options() {
        return new AllocationOption[] {AllocationOption.PLAIN};
    }

    @Test
    void noRouteShowsANameAPathHashARecipientOrAFilesSizeOrConfirmsAGuess() throws IOException {
        routes = listedRoutes().toList();
        long firstRound = net.round();
        AllocationId id = new AllocationId(net.storage.id());
        blobber = net.node(net.slot(0).name());
        validator = net.node("validator-1");
        known.putAll(
                Map.of("allocation", id.hex(), "client", net.owner.id(), "client_id", net.owner.id(), "limit", "50"));
        known.putAll(Map.of(
                "blobber",
                blobber.id().hex(),
                "blobber_id",
                blobber.id().hex(),
                "node",
                blobber.id().hex(),
                "validator",
                validator.id().hex()));

        makeOnlyAFolder();
        Hash ticketHash = storeAndShare();

        String challenge = net.challengePiece(FILE, 0);
        routes().filter(route -> route.path().matches(".*(openavailability|ballots)"))
                .forEach(route -> assertHidesSecrets(route, known));
        SharedNetwork.await(
                "the verdict", () -> net.ledger.availability(challenge).certificate() != null);
        SharedNetwork.await(
                "a proof challenge",
                () -> !net.ledger
                        .challenges(NodeId.NONE, id, "", Listing.latest(1))
                        .isEmpty());
        Challenge proof = net.ledger
                .challenges(NodeId.NONE, id, "", Listing.latest(1))
                .get(0)
                .challenge();

        Map<String, String> right = guessing(FILE, ticketHash);
        Map<String, String> wrong = guessing("/absent", Hashes.sha3("absent"));
        Map<String, String> ofProof = with(
                Map.of("challenge", proof.id(), "blobber", proof.blobberId().hex()));
        Map<String, String> ofPiece = with(Map.of("challenge", challenge, "hash", challenge, "from", "" + firstRound));
        assertThat(routes()).hasSizeGreaterThan(60).allSatisfy(route -> {
            List.of(known, ofProof, ofPiece).forEach(values -> assertHidesSecrets(route, values));
            if (Stream.of(route.names("query"), route.names("header"), route.fields())
                    .flatMap(List::stream)
                    .anyMatch(name -> !known.containsKey(name) && right.containsKey(name))) {
                assertThat(replies(route, right, STRANGER)).as(route.path()).isEqualTo(replies(route, wrong, STRANGER));
            }
        });
        assertLogHidesSecrets(firstRound);
        Route availability = routes().filter(route -> route.path().endsWith("/availability"))
                .findFirst()
                .orElseThrow();
        assertThat(replies(availability, ofPiece, net.owner).get(1))
                .as("the same request from the owner")
                .contains(new RemotePath(FILE).lookupHash(id).hex());
    }

    /** A blobber misses it, and so has to be shown the withheld hashes to catch up. */
    private void makeOnlyAFolder() {
        net.stop(5);
        net.storage.mkdir(FOLDER);
        net.startAll();
        net.awaitConfirmed();
        secrets.add(Hashes.sha3("/" + Hashes.sha3(FOLDER)));
        assertThat(net.allocation().version().fileMetaRoot())
                .as("the owner is shown it")
                .isEqualTo(secrets.get(0));
        routes().filter(route -> route.isOn("ledger")).forEach(route -> assertHidesSecrets(route, known));
    }

    /** Returns the hash of the ticket. */
    private Hash storeAndShare() throws IOException {
        AllocationId id = new AllocationId(net.storage.id());
        // In one commit, since a commit's total is public.
        TestFiles.random(directory.resolve("in/offer.pdf"), 1_234_567);
        TestFiles.random(directory.resolve("in/notes.txt"), 76_543);
        net.storage.put(directory.resolve("in"), FOLDER, Progress.NONE);
        net.awaitConfirmed();
        ObjectRecord file = new VerifiedTree(net.ledger, net.allocation()).require(new RemotePath(FILE));
        Hash ticketHash = AuthTicket.parse(net.storage.sharing().share(FILE, RECIPIENT, null))
                .digest();
        net.storage.sharing().revoke(FILE, RECIPIENT);
        net.ledger.execute(new Input.ReportBadBlocks(id, 0, new RemotePath(FILE).lookupHash(id), 0, 1));
        Stream.of(FOLDER, FILE, FOLDER + "/notes.txt")
                .forEach(path -> secrets.addAll(
                        List.of(new Hash(new RemotePath(path).name()), new RemotePath(path).lookupHash(id))));
        secrets.addAll(List.of(
                new Hash(RECIPIENT),
                ticketHash,
                net.allocation().version().fileMetaRoot(),
                net.allocation().version().attributesRoot(),
                net.allocation().version().seal(0),
                new Hash("1234567"),
                new Hash("" + file.size()),
                file.actualFileHash(),
                file.roots(0).validationRoot(),
                file.roots(0).integrityRoot()));

        return ticketHash;
    }

    private void assertLogHidesSecrets(long firstRound) {
        Route confirmation = routes().filter(route -> route.path().endsWith("confirmation"))
                .findFirst()
                .orElseThrow();
        long last = net.round();
        for (long from = firstRound; from <= last; ) {
            List<PublicLog.LoggedRound> rounds = net.clients(STRANGER, SharedNetwork.HTTP)
                    .ledger()
                    .chain()
                    .rounds(from)
                    .rounds();
            assertHidesSecrets("the log", Json.text(rounds));
            rounds.stream()
                    .flatMap(round -> round.transactions().stream())
                    .filter(receipt -> !receipt.withheldDataHash().isEmpty())
                    .map(Receipt::transaction)
                    .forEach(sent -> assertHidesSecrets(
                            confirmation, Map.of("hash", sent.hash().hex(), "content", "lfb")));
            from += rounds.size();
        }
    }

    private Map<String, String> guessing(String path, Hash ticketHash) {
        String hash = new RemotePath(path)
                .lookupHash(new AllocationId(net.storage.id()))
                .hex();
        return with(Map.of(
                "path",
                path,
                "path_hash",
                hash,
                "X-Path-Hash",
                hash,
                "dir_path",
                path,
                "ticket_hash",
                ticketHash.hex()));
    }

    private Map<String, String> with(Map<String, String> more) {
        Map<String, String> all = new HashMap<>(known);
        all.putAll(more);
        return all;
    }

    private Stream<Route> routes() {
        return routes.stream();
    }

    private static Stream<Route> listedRoutes() {
        Request request = new Request("GET", "/openapi").header("Accept", "application/json");
        byte[] document = SharedNetwork.HTTP
                .send(request.to(SharedServer.settings().url().toString(), Map.of()))
                .body();
        return Json.parseLarge(document, JsonNode.class)
                .get("paths")
                .propertyStream()
                .flatMap(path -> path.getValue()
                        .propertyStream()
                        .map(verb ->
                                new Route(verb.getKey().toUpperCase(Locale.ROOT), path.getKey(), verb.getValue())));
    }

    private void assertHidesSecrets(Route route, Map<String, String> values) {
        replies(route, values, STRANGER).forEach(reply -> assertHidesSecrets(route.path(), reply));
    }

    /** A size counts only as a whole number, since its digits can turn up in a hash. */
    private void assertHidesSecrets(String where, String reply) {
        assertThat(secrets)
                .as(where)
                .noneMatch(secret -> reply.contains(secret.hex())
                        && Pattern.compile("\\b" + Pattern.quote(secret.hex()) + "\\b")
                                .matcher(reply)
                                .find());
    }

    /** To the request without a signature, and with the sender's. */
    private List<String> replies(Route route, Map<String, String> values, Wallet sender) {
        NodeInfo node = route.isOn("validator") ? validator : blobber;
        String name = route.isOn("ledger") ? "ledger" : node.name();
        String path = route.path()
                .replace("{node}", name)
                .replace("{allocation}", net.storage.id())
                .replaceAll("\\{\\w+}", "x");
        String base = path.startsWith("/nodes/") ? "/nodes/" + name : "";
        Request request = new Request(route.verb(), path.substring(base.length())).replyLimit(64 << 20);
        route.names("query").stream().filter(values::containsKey).forEach(key -> request.query(key, values.get(key)));
        route.names("header").stream().filter(values::containsKey).forEach(key -> request.header(key, values.get(key)));
        route.fields().stream().filter(values::containsKey).forEach(key -> request.field(key, values.get(key)));
        NodeId nodeId = route.isOn("ledger") ? new NodeId(net.ledgerKey.id()) : node.id();
        return Stream.of(Map.<String, String>of(), request.signatureHeaders(sender, nodeId, System.currentTimeMillis()))
                .map(signature -> SharedNetwork.HTTP.send(
                        request.to(SharedServer.settings().url() + base, signature)))
                .map(reply -> {
                    assertThat(reply.status()).as(path).isLessThan(429);
                    return new String(reply.body(), UTF_8);
                })
                .toList();
    }
}
