package org.shardproof.node.share;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.id.AllocationId;
import org.shardproof.core.ledger.objects.Share;
import org.shardproof.core.ledger.reply.Replies;

/** The shares in one node's database. Each ticket has its own row, so sharing a path again revives no revoked ticket. */
public final class ShareRepository {
    private final EntityManager entities;

    public ShareRepository(EntityManager entities) {
        this.entities = entities;
    }

    public void register(Share share) {
        entities.merge(new ShareEntity(share));
    }

    /** Takes another node's copy, unless that would undo a revocation. */
    public void merge(Share copy) {
        if (find(copy.allocationId(), copy.ticketHash())
                .filter(own -> own.equals(copy) || (own.revoked() && !copy.revoked()))
                .isEmpty()) {
            register(copy);
        }
    }

    /** Returns whether there was anything to revoke. */
    public boolean revoke(AllocationId allocationId, Hash pathHash, String clientId) {
        List<Share> open = entities.createQuery(
                        "select s from ShareEntity s where s.allocationId = ?1 and s.clientId = ?2 and s.pathHash = ?3",
                        ShareEntity.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, clientId)
                .setParameter(3, pathHash.hex())
                .getResultStream()
                .map(ShareEntity::share)
                .filter(share -> !share.revoked())
                .toList();
        open.forEach(share -> register(share.asRevoked()));
        return !open.isEmpty();
    }

    public void clear(AllocationId allocationId) {
        entities.createQuery("delete from ShareEntity s where s.allocationId = ?1")
                .setParameter(1, allocationId.hex())
                .executeUpdate();
    }

    public Optional<Share> find(AllocationId allocationId, Hash ticketHash) {
        return Optional.ofNullable(entities.find(ShareEntity.class, Share.key(allocationId, ticketHash)))
                .map(ShareEntity::share);
    }

    /** Those whose keys come next, of one path or, with an empty hash, of all. */
    public List<Share> page(AllocationId allocationId, Hash pathHash, String after) {
        return entities.createQuery(
                        "select s from ShareEntity s where s.allocationId = ?1 and s.pathHash like ?2 and s.id > ?3 order by s.id",
                        ShareEntity.class)
                .setParameter(1, allocationId.hex())
                .setParameter(2, pathHash.isEmpty() ? "%" : pathHash.hex())
                .setParameter(3, after)
                .setMaxResults(Replies.SharePage.SIZE)
                .getResultStream()
                .map(ShareEntity::share)
                .toList();
    }

    /** Those that are neither revoked nor expired. */
    public List<Share> inForce(AllocationId allocationId, long now) {
        return entities.createQuery(
                        "select s from ShareEntity s where s.allocationId = ?1 order by s.pathHash, s.id",
                        ShareEntity.class)
                .setParameter(1, allocationId.hex())
                .getResultStream()
                .map(ShareEntity::share)
                .filter(share -> !share.hasEnded(now))
                .toList();
    }
}
