package org.shardproof.ledger.wiring;

import jakarta.persistence.EntityManager;
import org.shardproof.ledger.access.ReadMarkerRepository;
import org.shardproof.ledger.adoption.AdoptionRepository;
import org.shardproof.ledger.allocation.AllocationChanges;
import org.shardproof.ledger.allocation.AllocationRepository;
import org.shardproof.ledger.allocation.PendingRestoreRepository;
import org.shardproof.ledger.allocation.SlotRepository;
import org.shardproof.ledger.availability.AvailabilityRepository;
import org.shardproof.ledger.backup.BackupRepository;
import org.shardproof.ledger.chain.BookRepository;
import org.shardproof.ledger.chain.ChainRepository;
import org.shardproof.ledger.challenge.ChallengeRepository;
import org.shardproof.ledger.health.AuditResultRepository;
import org.shardproof.ledger.invitation.InvitationRepository;
import org.shardproof.ledger.log.CheckpointRepository;
import org.shardproof.ledger.registry.NodeEventRepository;
import org.shardproof.ledger.registry.NodeRepository;
import org.shardproof.ledger.repair.RepairRepository;
import org.shardproof.ledger.sampling.SampleRepository;
import org.shardproof.ledger.survey.SurveyRepository;
import org.shardproof.ledger.trail.TrailRepository;
import org.shardproof.node.share.ShareRepository;

/** All of the ledger's repositories, for one database transaction. Only they run queries, and they are made only here. */
public record Repositories(
        ChainRepository chain,
        BookRepository books,
        CheckpointRepository checkpoints,
        NodeRepository nodes,
        NodeEventRepository events,
        AllocationRepository allocations,
        SlotRepository slots,
        AllocationChanges changes,
        PendingRestoreRepository restores,
        AdoptionRepository adoptions,
        ChallengeRepository challenges,
        AvailabilityRepository availability,
        SampleRepository samples,
        SurveyRepository surveys,
        BackupRepository backups,
        InvitationRepository invitations,
        RepairRepository repairs,
        ShareRepository shares,
        ReadMarkerRepository readMarkers,
        TrailRepository trail,
        AuditResultRepository auditResults) {
    public static Repositories of(EntityManager entities) {
        ChainRepository chain = new ChainRepository(entities);
        return new Repositories(
                chain,
                new BookRepository(entities),
                new CheckpointRepository(entities),
                new NodeRepository(entities),
                new NodeEventRepository(entities, chain),
                new AllocationRepository(entities),
                new SlotRepository(entities),
                new AllocationChanges(entities),
                new PendingRestoreRepository(entities),
                new AdoptionRepository(entities),
                new ChallengeRepository(entities),
                new AvailabilityRepository(entities),
                new SampleRepository(entities),
                new SurveyRepository(entities),
                new BackupRepository(entities),
                new InvitationRepository(entities),
                new RepairRepository(entities),
                new ShareRepository(entities),
                new ReadMarkerRepository(entities),
                new TrailRepository(entities),
                new AuditResultRepository(entities));
    }
}
