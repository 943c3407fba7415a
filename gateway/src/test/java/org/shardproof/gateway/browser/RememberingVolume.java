package org.shardproof.gateway.browser;

import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.shardproof.client.Health;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.live.SharedVolume;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.MemoryVolume;

/** A volume in memory that keeps a version for each edit. It has no blobbers. */
final class RememberingVolume implements BrowsedVolume, LiveVolume {
    final MemoryVolume memory;

    private final Clock clock;
    private final List<View> versions = new CopyOnWriteArrayList<>();

    RememberingVolume(Clock clock) {
        this.clock = clock;
        this.memory = new MemoryVolume(clock);
    }

    @Override
    public LiveVolume live() {
        return this;
    }

    @Override
    public View latest() {
        return memory.latest();
    }

    @Override
    public synchronized <T> CompletableFuture<T> submit(Source source, boolean urgent, Edit<T> edit) {
        CompletableFuture<T> result = memory.submit(source, urgent, edit);
        if (!result.isCompletedExceptionally()) {
            versions.add(memory.latest());
        }
        return result;
    }

    @Override
    public View at(long version) {
        return version == CURRENT ? latest() : versions.get((int) version - 1);
    }

    @Override
    public List<SharedVolume.Past> past(RemotePath path, long newest, int count) {
        return LongStream.iterate(Math.min(newest, versions.size()), number -> number > 0, number -> number - 1)
                .limit(count)
                .mapToObj(number -> new SharedVolume.Past(
                        number,
                        clock.instant(),
                        List.of("snapshot-" + number),
                        Directories.find(memory, at(number).root(), path)))
                .toList();
    }

    @Override
    public void restore(RemotePath path, long version) {
        write(workspace -> {
            workspace.update(
                    path, found -> Directories.require(memory, at(version).root(), path));
            return true;
        });
    }

    @Override
    public Health.Margin margin(RemotePath path, long version) {
        return new Health.Margin(0, 0, true, List.of());
    }

    @Override
    public void close() {}
}
