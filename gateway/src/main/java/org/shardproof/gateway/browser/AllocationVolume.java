package org.shardproof.gateway.browser;

import java.util.List;
import org.shardproof.client.Health;
import org.shardproof.client.Storage;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.core.tree.RemotePath;

/** The volume of a real allocation. */
public record AllocationVolume(Storage storage, SharedVolume live) implements BrowsedVolume {
    @Override
    public LiveVolume.View at(long version) {
        return version == CURRENT ? live.latest() : live.at(version);
    }

    @Override
    public List<SharedVolume.Past> past(RemotePath path, long newest, int count) {
        return live.past(path, newest, count);
    }

    /** It is no edit of the live volume, since only a write of its own keeps a prune from what it brings back. */
    @Override
    public void restore(RemotePath path, long version) {
        storage.history().restore(path.text(), Long.toString(version));
    }

    @Override
    public Health.Margin margin(RemotePath path, long version) {
        return (version == CURRENT ? storage : storage.at(Long.toString(version)))
                .health()
                .margin(path.text());
    }
}
