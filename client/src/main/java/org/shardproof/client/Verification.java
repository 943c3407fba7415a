package org.shardproof.client;

import java.util.List;
import org.shardproof.client.objects.check.CheckRun;
import org.shardproof.client.objects.check.Fault;
import org.shardproof.client.objects.check.NotChecked;

/**
 * What a check found.
 *
 * @param sound whether every shard that it was to check has passed
 * @param repairable false if too few shards of a damaged object have passed to rebuild it
 * @param files how many files and links it has covered all of, whatever it found
 * @param objects how many stored objects it has covered, with {@code bytes} in the shards of all slots
 * @param resumed how many of those bytes an interrupted run had checked
 * @param transferred the bytes of all requests, and of the replies' bodies
 * @param damaged for up to {@link #NAMED} files. {@code moreDamaged} says that there may be more
 * @param unreadable the files and directories whose stored objects could not be found, with the same limit
 * @param notes sentences on repairs, and on what else there is to know
 */
public record Verification(
        CheckRun.Kind kind,
        boolean sound,
        boolean repairable,
        long files,
        long objects,
        long bytes,
        long resumed,
        long transferred,
        List<Damage> damaged,
        boolean moreDamaged,
        List<NotChecked> notChecked,
        List<Storage.Failure> unreadable,
        List<CheckRun.Tally> blobbers,
        List<String> notes) {
    public static final int NAMED = 10_000;

    /**
     * A file has bytes in a stored object of which that shard is damaged. An object that holds no file's bytes is named by a
     * directory whose entries it has, or else by the root.
     *
     * @param version the newest version with that file, if only earlier ones have it, or else 0
     */
    public record Damage(String path, String blobber, int slot, Fault.Problem problem, String object, long version) {}
}
