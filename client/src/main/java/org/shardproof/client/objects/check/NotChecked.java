package org.shardproof.client.objects.check;

/** How many of one blobber's shards could not be checked, and why. They count as neither sound nor damaged. */
public record NotChecked(String blobber, int slot, Fault.Problem problem, long shards, String reason) {}
