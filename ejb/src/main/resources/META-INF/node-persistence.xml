<?xml version="1.0" encoding="UTF-8"?>
<!-- Not persistence.xml: each node opens its role's unit on its own database, so the container must not open one. -->
<persistence xmlns="https://jakarta.ee/xml/ns/persistence" version="3.0">
    <persistence-unit name="ledger" transaction-type="RESOURCE_LOCAL">
        <class>org.shardproof.ledger.allocation.AllocationEntity</class>
        <class>org.shardproof.node.records.ObjectEntity</class>
        <class>org.shardproof.ledger.adoption.AdoptionEntity</class>
        <class>org.shardproof.ledger.adoption.FormerLedgerEntity</class>
        <class>org.shardproof.ledger.allocation.SlotEntity</class>
        <class>org.shardproof.ledger.allocation.SlotIntegrity</class>
        <class>org.shardproof.ledger.allocation.SlotRepair</class>
        <class>org.shardproof.ledger.allocation.SlotSync</class>
        <class>org.shardproof.ledger.chain.BookEntity</class>
        <class>org.shardproof.ledger.log.CheckpointEntity</class>
        <class>org.shardproof.ledger.registry.NodeEventEntity</class>
        <class>org.shardproof.ledger.sampling.SampleEntity</class>
        <class>org.shardproof.ledger.availability.AvailabilityEntity</class>
        <class>org.shardproof.ledger.chain.RoundEntity</class>
        <class>org.shardproof.ledger.chain.TransactionEntity</class>
        <class>org.shardproof.ledger.challenge.ChallengeEntity</class>
        <class>org.shardproof.ledger.challenge.FollowUpEntity</class>
        <class>org.shardproof.ledger.registry.NodeEntity</class>
        <class>org.shardproof.ledger.repair.RepairEntity</class>
        <class>org.shardproof.ledger.repair.ProgressEntity</class>
        <class>org.shardproof.ledger.survey.SurveyEntity</class>
        <class>org.shardproof.ledger.backup.BackupStatusEntity</class>
        <class>org.shardproof.ledger.allocation.UndoEntity</class>
        <class>org.shardproof.ledger.allocation.PendingRestoreEntity</class>
        <class>org.shardproof.ledger.access.ReadMarkerEntity</class>
        <class>org.shardproof.node.share.ShareEntity</class>
        <class>org.shardproof.node.version.VersionEntity</class>
        <exclude-unlisted-classes>true</exclude-unlisted-classes>
        <shared-cache-mode>NONE</shared-cache-mode>
        <validation-mode>NONE</validation-mode>
    </persistence-unit>
    <persistence-unit name="blobber" transaction-type="RESOURCE_LOCAL">
        <class>org.shardproof.blobber.challenge.AnswerEntity</class>
        <class>org.shardproof.blobber.cleanup.RemovalEntity</class>
        <class>org.shardproof.blobber.slot.LocalSlotEntity</class>
        <class>org.shardproof.blobber.slot.MarkerEntity</class>
        <class>org.shardproof.blobber.tree.RefEntity</class>
        <class>org.shardproof.blobber.repair.RebuildEntity</class>
        <class>org.shardproof.blobber.upload.UploadSessionEntity</class>
        <class>org.shardproof.blobber.read.ReadCreditEntity</class>
        <class>org.shardproof.blobber.read.ReadTotalEntity</class>
        <class>org.shardproof.blobber.sync.SettingsEntity</class>
        <class>org.shardproof.blobber.evidence.EvidenceEntity</class>
        <class>org.shardproof.blobber.evidence.PeersEntity</class>
        <class>org.shardproof.node.records.ObjectEntity</class>
        <class>org.shardproof.blobber.store.DiskEntity</class>
        <class>org.shardproof.blobber.scrub.ScrubEntity</class>
        <class>org.shardproof.node.share.ShareEntity</class>
        <class>org.shardproof.node.version.VersionEntity</class>
        <exclude-unlisted-classes>true</exclude-unlisted-classes>
        <shared-cache-mode>NONE</shared-cache-mode>
        <validation-mode>NONE</validation-mode>
    </persistence-unit>
</persistence>
