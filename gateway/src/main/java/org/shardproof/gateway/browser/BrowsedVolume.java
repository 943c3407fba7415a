package org.shardproof.gateway.browser;

import java.util.List;
import org.shardproof.client.Health;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.core.tree.RemotePath;

/** What the file browser needs of an allocation. */
public interface BrowsedVolume {
    /** In place of a version's number. */
    long CURRENT = 0;

    LiveVolume live();

    LiveVolume.View at(long version);

    /** As {@link SharedVolume#past}. */
    List<SharedVolume.Past> past(RemotePath path, long newest, int count);

    void restore(RemotePath path, long version);

    Health.Margin margin(RemotePath path, long version);
}
