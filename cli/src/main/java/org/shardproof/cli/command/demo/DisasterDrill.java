package org.shardproof.cli.command.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.shardproof.cli.command.demo.Sandbox.Machine;
import org.shardproof.cli.home.NetworkSettings;
import org.shardproof.cli.output.Output;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.erasure.Layout;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.io.DurableFiles;

/** The steps of {@code drill disaster}. It only runs commands and deletes folders, and checks each thing that it reports. */
final class DisasterDrill {
    private static final Duration TIMEOUT = Duration.ofMinutes(5);
    private static final Duration POLL = Duration.ofMillis(500);

    /** So that the new ledger gives up on the lost blobbers after seconds, and not hours. */
    private static final String SETTINGS = "offline.grace.rounds=10\nsync.period.millis=2000\n";

    /** {@code keptShards} counts the files on the surviving blobbers that were there before, and were never written again. */
    record Report(
            int files, int versions, String oldLedger, String newLedger, int keptShards, List<String> rebuiltOn) {}

    private final Sandbox sandbox;
    private final Output output;
    private final Path phrase;

    /** The files as of each version, by its number. */
    private final Map<Long, Map<String, Hash>> stored = new TreeMap<>();

    private int steps;

    DisasterDrill(Sandbox sandbox, Output output) {
        this.sandbox = sandbox;
        this.output = output;
        this.phrase = sandbox.folder().resolve("phrase.txt");
    }

    Report run() throws IOException {
        Machine office = sandbox.add("office", SETTINGS);
        Machine partner = sandbox.add("partner", SETTINGS);
        Machine laptop = sandbox.add("laptop", "");
        step("Starting a ledger with two blobbers, and a partner's server with four, in " + sandbox.folder() + ".");
        String oldUrl = startLedger(office);
        String partnerUrl = sandbox.newUrl();
        admit(
                office,
                partner.run(
                        "join",
                        oldUrl,
                        "--name",
                        "partner",
                        "--url",
                        partnerUrl,
                        "--blobbers",
                        4,
                        "--validators",
                        3,
                        "--fast"));
        String oldKey = office.ask("ledger", "key").get("public_key").asText();

        step("Storing files at 4+2, changing some, and writing the recovery phrase down.");
        store(office, laptop, oldUrl);
        Map<Path, Object> shards = shardsOf(partner);

        step(
                "Destroying the ledger's machine, with its key and two of the six blobbers, every backup, and the owner's laptop.");
        office.destroy();
        laptop.destroy();
        for (String blobber : blobbersOf(partner)) {
            DurableFiles.deleteTree(partner.home().nodeData(blobber).resolve("ledger-backups"));
        }

        step("Reading everything back on a new laptop, from the phrase and the address of one blobber.");
        Machine newLaptop = sandbox.add("new-laptop", "");
        newLaptop.run("connect", partnerUrl + "/nodes/partner-blobber-1", "--phrase", phrase);
        readBack(newLaptop);
        int versions = stored.size();

        step("Starting a new ledger, with a new key and at another address, and pointing the partner at it.");
        Machine newOffice = sandbox.add("new-office", SETTINGS);
        String newUrl = startLedger(newOffice);
        newOffice.run("ledger", "adopt", oldKey);
        admit(newOffice, partner.run("join", newUrl, "--new-ledger"));
        fund(newOffice, newLaptop.run("connect", newUrl, "--new-ledger"));

        step("Waiting for it to adopt the allocation, and to have the two lost slots rebuilt.");
        List<String> rebuiltOn = awaitRepairs(newOffice, newLaptop);
        expect(shardsOf(partner).equals(shards), "the partner's shards were written again");
        detail("Rebuilt on " + String.join(" and ", rebuiltOn) + ". The partner's " + shards.size()
                + " shard files are untouched.");

        step("Waiting for all six blobbers to pass a challenge.");
        await("the challenges", () -> passes(newOffice).size() == Layout.DEFAULT.slots());

        step("Writing again, and reading every version back without two of the partner's blobbers.");
        sync(newLaptop, "after.bin");
        partner.run("node", "stop", "partner-blobber-1");
        partner.run("node", "stop", "partner-blobber-2");
        readBack(newLaptop);
        newOffice.run("ledger", "verify");
        return new Report(contentOf(source()).size(), versions + 1, oldUrl, newUrl, shards.size(), rebuiltOn);
    }

    private String startLedger(Machine machine) {
        String url = sandbox.newUrl();
        machine.run("up", "--url", url, "--blobbers", 2, "--validators", 0, "--fast");
        return url;
    }

    /** {@code joined} lists four blobbers, and then the validators. */
    private static void admit(Machine operator, JsonNode joined) {
        JsonNode waiting = joined.get("unadmitted");
        for (int node = 0; node < waiting.size(); node++) {
            operator.run(
                    "node",
                    "admit",
                    waiting.get(node).asText(),
                    "--role",
                    node < 4 ? "blobber" : "validator",
                    "--stake");
        }
    }

    private static void fund(Machine operator, JsonNode connected) {
        operator.run("wallet", "issue", 1000, "--to", connected.get("wallet").asText());
    }

    private void store(Machine operator, Machine owner, String ledgerUrl) throws IOException {
        fund(operator, owner.run("connect", ledgerUrl));
        owner.run("allocation", "create", "--size", "100MiB", "--allow-same-machine");
        Files.writeString(phrase, owner.run("wallet", "phrase").get("phrase").asText());
        sync(owner, "report.bin", "photos/one.bin", "photos/two.bin");
        Files.delete(source().resolve("photos/one.bin"));
        sync(owner, "report.bin", "notes.bin");
        await("every blobber to have the files", () -> healthy(owner).size() == Layout.DEFAULT.slots());
    }

    /** Gives those files new content, and stores the folder as a version. */
    private void sync(Machine owner, String... changed) throws IOException {
        for (String name : changed) {
            byte[] content = new byte[300_000];
            new SecureRandom().nextBytes(content);
            Files.createDirectories(DurableFiles.parentOf(source().resolve(name)));
            Files.write(source().resolve(name), content);
        }
        stored.put(
                owner.run("sync", source(), "/files", "--delete", "--checksum")
                        .get("version")
                        .asLong(),
                contentOf(source()));
    }

    private void readBack(Machine owner) throws IOException {
        Set<Long> listed = new HashSet<>();
        owner.run("history")
                .forEach(version -> listed.add(version.get("version").asLong()));
        expect(listed.containsAll(stored.keySet()), "the history lacks a version");
        long latest = Collections.max(stored.keySet());
        for (Map.Entry<Long, Map<String, Hash>> version : stored.entrySet()) {
            Path copy = sandbox.folder().resolve("copy");
            if (version.getKey() == latest) {
                owner.run("get", "/files", copy);
            } else {
                owner.run("get", "/files", copy, "--at", version.getKey());
            }
            expect(
                    contentOf(copy).equals(version.getValue()),
                    "version " + version.getKey() + " differs from what was stored");
            DurableFiles.deleteTree(copy);
        }
        detail("All " + stored.size() + " versions are identical, byte for byte.");
    }

    /** Returns the names of the holders that are not the partner's. */
    private static List<String> awaitRepairs(Machine operator, Machine owner) {
        await("the adoption", () -> !owner.ask("allocation", "list").isEmpty());
        await("the repairs", () -> healthy(owner).size() == Layout.DEFAULT.slots());
        expect(operator.ask("repair").get("lost").asLong() == 0, "files are lost");
        return healthy(owner).stream()
                .filter(name -> !name.startsWith("partner-"))
                .sorted()
                .toList();
    }

    private static List<String> healthy(Machine owner) {
        return items(owner.ask("where", "/"))
                .filter(slot -> slot.get("state").asText().equals("healthy"))
                .map(slot -> slot.get("blobber").asText())
                .toList();
    }

    /** The blobbers that have passed a proof challenge of this ledger's. None may have failed one. */
    private static Set<String> passes(Machine operator) {
        List<JsonNode> nodes = items(operator.ask("status").get("blobbers")).toList();
        expect(nodes.stream().allMatch(node -> node.get("failed").asLong() == 0), "a blobber has failed a check");
        return nodes.stream()
                .filter(node -> node.get("passed").asLong() > 0)
                .map(node -> node.get("name").asText())
                .collect(Collectors.toSet());
    }

    /** A file that is written again has another inode, or another time. */
    private static Map<Path, Object> shardsOf(Machine server) throws IOException {
        Map<Path, Object> shards = new HashMap<>();
        for (String blobber : blobbersOf(server)) {
            for (Path file : filesIn(server.home().nodeData(blobber).resolve("shards"))) {
                shards.put(file, Files.readAttributes(file, "basic:fileKey,lastModifiedTime"));
            }
        }
        return shards;
    }

    private static List<String> blobbersOf(Machine server) {
        return NetworkSettings.read(server.home()).orElseThrow().blobberNames();
    }

    private static Map<String, Hash> contentOf(Path folder) throws IOException {
        Map<String, Hash> hashes = new HashMap<>();
        for (Path file : filesIn(folder)) {
            hashes.put(folder.relativize(file).toString(), Hash.of(Hashes.sha256(Files.readAllBytes(file))));
        }
        return hashes;
    }

    private static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            return paths.filter(Files::isRegularFile).toList();
        }
    }

    private static Stream<JsonNode> items(JsonNode array) {
        return StreamSupport.stream(array.spliterator(), false);
    }

    private static void await(String what, BooleanSupplier done) {
        long start = System.nanoTime();
        while (!done.getAsBoolean()) {
            ShardproofException.require(
                    System.nanoTime() - start < TIMEOUT.toNanos(),
                    ErrorCode.INVALID_OPERATION,
                    "the drill gave up waiting for " + what);
            Parallel.pause(POLL);
        }
    }

    private static void expect(boolean condition, String otherwise) {
        ShardproofException.require(condition, ErrorCode.CORRUPT_DATA, "the drill failed: " + otherwise);
    }

    private Path source() {
        return sandbox.folder().resolve("files");
    }

    private void step(String line) {
        output.narrate(++steps + ". " + line);
    }

    private void detail(String line) {
        output.narrate("   " + line);
    }
}
