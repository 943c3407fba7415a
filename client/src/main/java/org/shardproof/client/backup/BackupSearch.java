package org.shardproof.client.backup;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.client.http.Parallel;
import org.shardproof.client.http.Request;
import org.shardproof.client.node.HostClient;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.ledger.Role;
import org.shardproof.core.ledger.backup.BackupId;

/** Finds the newest backup that opens, among those in folders and on blobbers. What a blobber lists is only a claim. */
public final class BackupSearch {
    /** {@code place} is a file or a blobber's address. */
    public record Found(BackupId id, String place) {}

    private interface Opening {
        InputStream open() throws IOException;
    }

    private record Candidate(Found found, BackupKey key, Opening opening) {}

    private final List<BackupKey> keys;
    private final List<Candidate> candidates = new ArrayList<>();
    private final Set<String> problems = new LinkedHashSet<>();

    public BackupSearch(List<BackupKey> keys) {
        this.keys = keys;
    }

    public void lookIn(BackupFolder folder) throws IOException {
        for (BackupId id : folder.list()) {
            Found found = new Found(id, folder.file(id).toString());
            keys.forEach(key -> candidates.add(new Candidate(found, key, () -> Files.newInputStream(folder.file(id)))));
        }
    }

    public void ask(Collection<String> blobberUrls, NodeEndpoint.Caller caller, Parallel parallel) {
        Parallel.Results<String, List<Candidate>> answers = parallel.each(blobberUrls, url -> {
            BackupClient blobber = new BackupClient(new NodeEndpoint(url, NodeId.NONE, url, caller));
            return keys.stream()
                    .flatMap(key -> blobber.list(key.tag()).stream()
                            .map(id -> new Candidate(new Found(id, url), key, () -> blobber.download(key.tag(), id))))
                    .toList();
        });
        answers.values().values().forEach(candidates::addAll);
        answers.failures().values().forEach(failure -> problems.add(failure.getMessage()));
    }

    /** Asks the blobber or the server at that address, and all the blobbers that it knows of. */
    public void askNetwork(String url, NodeEndpoint.Caller caller, Parallel parallel) {
        List<String> first = URI.create(url).getPath().isEmpty()
                ? new HostClient(url, caller)
                        .info().nodes().stream()
                                .filter(node -> node.role() == Role.BLOBBER)
                                .map(node -> url + "/nodes/" + node.name())
                                .toList()
                : List.of(url);
        ShardproofException.require(
                !first.isEmpty(), ErrorCode.NOT_FOUND, url + " hosts no blobber; name a server that does");
        Set<String> all = new LinkedHashSet<>(first);
        parallel.each(
                        first,
                        blobber -> new NodeEndpoint(blobber, NodeId.NONE, blobber, caller)
                                .call(
                                        new Request("GET", "/v1/rosters")
                                                .query("client", caller.wallet().id()),
                                        BlobberReplies.Rosters.class))
                .values()
                .values()
                .forEach(known -> all.addAll(known.peers()));
        ask(all, caller, parallel);
    }

    /** Leaves its files in {@code home}, a folder that is emptied first. */
    public Optional<Found> extractNewest(Path home) throws IOException {
        candidates.sort(Comparator.comparing(candidate -> candidate.found().id(), BackupId.NEWEST_FIRST));
        Map<Found, String> refused = new LinkedHashMap<>();
        Optional<Found> opened = Optional.empty();
        for (int at = 0; at < candidates.size() && opened.isEmpty(); at++) {
            Candidate next = candidates.get(at);
            DurableFiles.deleteTree(home);
            try (InputStream in = next.opening().open()) {
                ShardproofException.require(
                        BackupArchive.extract(in, next.key(), home)
                                .equals(next.found().id()),
                        ErrorCode.CORRUPT_DATA,
                        "it is another backup than its name says");
                refused.remove(next.found());
                opened = Optional.of(next.found());
            } catch (ShardproofException e) {
                refused.put(next.found(), e.getMessage());
            }
        }
        refused.forEach((found, reason) ->
                problems.add("the backup of " + found.id().describe() + " at " + found.place() + ": " + reason));
        return opened;
    }

    /** The blobbers that did not answer, and the backups that were passed over. */
    public List<String> problems() {
        return List.copyOf(problems);
    }
}
