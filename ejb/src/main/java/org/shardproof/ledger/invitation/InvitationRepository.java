package org.shardproof.ledger.invitation;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.Optional;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.ledger.invitation.Invitation;

/** Stores the invitations, and what wallets have been granted. */
public final class InvitationRepository {
    private final EntityManager entities;

    public InvitationRepository(EntityManager entities) {
        this.entities = entities;
    }

    Optional<Invitation> find(Hash id) {
        return Optional.ofNullable(entities.find(InvitationEntity.class, id.hex()))
                .map(InvitationEntity::invitation);
    }

    /** Newest first. */
    List<Invitation> all() {
        return entities.createQuery(
                        "select i from InvitationEntity i order by i.created desc, i.id", InvitationEntity.class)
                .getResultStream()
                .map(InvitationEntity::invitation)
                .toList();
    }

    Optional<GrantEntity> findGrant(String wallet) {
        return Optional.ofNullable(entities.find(GrantEntity.class, wallet));
    }

    /** A wallet that has none gets an empty one. */
    GrantEntity grantOf(String wallet) {
        return findGrant(wallet).orElseGet(() -> {
            GrantEntity grant = new GrantEntity(wallet);
            entities.persist(grant);
            return grant;
        });
    }

    Invitation add(Invitation invitation, long now) {
        entities.persist(new InvitationEntity(invitation, now));
        return invitation;
    }

    Invitation update(Invitation invitation) {
        entities.find(InvitationEntity.class, invitation.id().hex()).set(invitation);
        return invitation;
    }
}
