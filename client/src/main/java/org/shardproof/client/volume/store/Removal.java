package org.shardproof.client.volume.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.shardproof.client.node.NodeClients;
import org.shardproof.client.objects.VerifiedTree;
import org.shardproof.client.objects.write.ProtectionEdits;
import org.shardproof.core.ledger.protection.CommitCheck;
import org.shardproof.core.ledger.protection.Notice;
import org.shardproof.core.tree.ObjectRecord;
import org.shardproof.core.tree.RemotePath;

/**
 * What a commit can do about objects that are to go. In a protected volume it gives notice of those that have none, and leaves
 * those alone whose notice is not due.
 *
 * @param now those that go in this commit
 */
public record Removal(List<RemotePath> now, List<ObjectRecord> toNotice) {
    public static Removal of(VerifiedTree tree, List<RemotePath> paths, NodeClients clients) {
        if (!tree.protection().isOn() || paths.isEmpty()) {
            return new Removal(paths, List.of());
        }
        long time = ProtectionEdits.now(clients);
        Removal removal = new Removal(new ArrayList<>(), new ArrayList<>());
        paths.stream().flatMap(path -> tree.find(path).stream()).forEach(object -> {
            Optional<Notice> notice = tree.noticeOf(object);
            if (!CommitCheck.needsNotice(object)
                    || notice.filter(given -> tree.protection().due(given) <= time)
                            .isPresent()) {
                removal.now.add(object.path());
            } else if (notice.isEmpty()) {
                removal.toNotice.add(object);
            }
        });
        return removal;
    }

    public boolean isEmpty() {
        return now.isEmpty() && toNotice.isEmpty();
    }
}
