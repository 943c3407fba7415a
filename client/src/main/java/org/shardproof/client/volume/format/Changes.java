package org.shardproof.client.volume.format;

/** How many files a version added, changed and removed. A file that was moved is one removed and one added. */
public record Changes(long added, long changed, long removed) {
    public static final Changes NONE = new Changes(0, 0, 0);

    public Changes plus(Changes more) {
        return new Changes(added + more.added, changed + more.changed, removed + more.removed);
    }
}
