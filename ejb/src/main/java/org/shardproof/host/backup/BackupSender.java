package org.shardproof.host.backup;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.shardproof.client.backup.BackupArchive;
import org.shardproof.client.backup.BackupClient;
import org.shardproof.client.backup.LedgerFolder;
import org.shardproof.client.http.NodeEndpoint;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.availability.PieceChallenge;
import org.shardproof.core.config.HostConfig;
import org.shardproof.core.config.Setting;
import org.shardproof.core.ledger.backup.BackupCopy;
import org.shardproof.core.ledger.backup.BackupId;
import org.shardproof.core.ledger.backup.BackupStatus;
import org.shardproof.ledger.Ledger;
import org.shardproof.ledger.backup.BackupService;

/** Has blobbers on other servers keep copies of a backup, no two of them in one failure domain. */
final class BackupSender {
    private final HostConfig config;
    private final Ledger ledger;

    BackupSender(HostConfig config, Ledger ledger) {
        this.config = config;
        this.ledger = ledger;
    }

    /** Sends the copies that are missing. If no blobber has one then, it throws the first refusal. */
    void send(BackupStatus status, BackupId id) throws IOException {
        List<BackupService.Keeper> elsewhere = elsewhere();
        Map<String, BackupService.Keeper> byDomain = new LinkedHashMap<>();
        elsewhere.stream()
                .filter(keeper -> status.keepers().contains(keeper.party().name()))
                .forEach(keeper -> byDomain.put(keeper.domain(), keeper));
        List<ShardproofException> refusals = sendMissing(id, elsewhere, byDomain);
        List<PieceChallenge.Party> keepers =
                byDomain.values().stream().map(BackupService.Keeper::party).toList();
        List<String> names =
                keepers.stream().map(PieceChallenge.Party::name).sorted().toList();
        boolean uncopied = names.isEmpty() && !elsewhere.isEmpty();
        List<String> urls =
                keepers.stream().map(PieceChallenge.Party::url).sorted().toList();
        if (!urls.isEmpty() && !urls.equals(folder().keepers())) {
            folder().noteKeepers(urls);
        }
        if (!names.equals(status.keepers()) || uncopied != status.uncopied()) {
            ledger.backups().update(service -> service.update(now -> now.afterCopying(names, uncopied)));
        }
        if (uncopied) {
            throw refusals.isEmpty()
                    ? new ShardproofException(ErrorCode.UNAVAILABLE, "no blobber of another server is online")
                    : refusals.get(0);
        }
    }

    private List<ShardproofException> sendMissing(
            BackupId id, List<BackupService.Keeper> candidates, Map<String, BackupService.Keeper> byDomain)
            throws IOException {
        List<ShardproofException> refusals = new ArrayList<>();
        Path file = folder().backups().file(id);
        BackupCopy copy = null;
        for (BackupService.Keeper keeper : candidates) {
            if (!keeper.online()
                    || byDomain.containsKey(keeper.domain())
                    || byDomain.size() >= config.settings().get(Setting.BACKUP_COPIES)) {
                continue;
            } else if (copy == null) {
                copy = new BackupCopy(
                        BackupMaker.keyIn(config).tag(), id.name(), Files.size(file), BackupArchive.sha256(file));
            }
            PieceChallenge.Party blobber = keeper.party();
            try {
                new BackupClient(new NodeEndpoint(
                                blobber.name(),
                                blobber.id(),
                                blobber.url(),
                                ledger.context().clients().caller()))
                        .upload(copy, file);
                byDomain.put(keeper.domain(), keeper);
            } catch (ShardproofException e) {
                refusals.add(e);
            }
        }
        return refusals;
    }

    /** Another server on the ledger's own machine comes last. */
    private List<BackupService.Keeper> elsewhere() {
        String own = config.failureDomain().isEmpty() ? URI.create(config.url()).getHost() : config.failureDomain();
        return ledger.backups().read(BackupService::keepers).stream()
                .filter(keeper -> !config.nodes().containsKey(keeper.party().name()))
                .sorted(Comparator.comparing(keeper -> keeper.domain().equalsIgnoreCase(own)))
                .toList();
    }

    private LedgerFolder folder() {
        return new LedgerFolder(ledger.context().directory());
    }
}
