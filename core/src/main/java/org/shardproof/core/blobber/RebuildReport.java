package org.shardproof.core.blobber;

/** A rebuild as Jakarta Batch recorded it: the latest execution of the order's job, with the job's figures. */
public record RebuildReport(String repairId, long executionId, String status, long rebuilt, long bytes, String error) {}
