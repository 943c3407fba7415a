package org.shardproof.blobber;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.blobber.store.ShardStore;
import org.shardproof.core.io.DurableFiles;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.core.tree.ShardContent;
import org.shardproof.testing.TestFiles;

/** A disk that 0.1.0 wrote, with all of an allocation's shards in one folder. */
class LooseShardsTest {
    private static final List<String> PATHS = List.of("/a", "/b", "/c");

    @TempDir
    private Path directory;

    @AutoClose
    private SteppedBlobber net;

    private RecordingOwner owner;
    private Path label;

    @BeforeEach
    void layOutAsInFormat1() throws IOException {
        net = new SteppedBlobber(directory);
        owner = new RecordingOwner(net);
        for (String path : PATHS) {
            owner.put(path);
            Files.move(owner.shard(path), loose(path));
            Files.delete(owner.shard(path).getParent());
        }
        label = directory.resolve("blobber/data/disk.json");
        Files.writeString(label, Files.readString(label).replace("\"format\":2", "\"format\":1"));
        net.reopen(Map.of());
    }

    private Path loose(String path) {
        return owner.shard(path).getParent().resolveSibling(owner.shard(path).getFileName());
    }

    private void assertServed(List<String> paths) {
        paths.forEach(path -> assertThat(owner.sample(path).data()).isEqualTo(RecordingOwner.bytesOf(path)));
    }

    @Test
    void theyAreServedBeforeDuringAndAfterAMoveThatIsCutShort() throws IOException {
        assertServed(PATHS);
        assertThat(label).content().contains("\"format\":1");

        Path obstacle = Files.createFile(owner.shard("/b").getParent());
        assertThatThrownBy(() -> net.step("cleanup")).hasMessageContaining("move the shards");
        assertThat(label).content().contains("\"format\":2");
        Files.delete(obstacle);
        // As a kill between two moves leaves it.
        DurableFiles.move(loose("/a"), owner.shard("/a"));
        net.reopen(Map.of());
        assertServed(PATHS);
        net.step("stocktake");
        net.step("cleanup");

        assertServed(PATHS);
        assertThat(PATHS).allMatch(path -> Files.exists(owner.shard(path)) && !Files.exists(loose(path)));
        assertThat(loose("/a").getParent().toFile().list()).hasSize(PATHS.size());
        assertThat(owner.allocation().isHealthy()).isTrue();
    }

    @Test
    void aNewCopyReplacesALooseOneOnlyUnderTheNewLabel() throws IOException {
        byte[] sound = Files.readAllBytes(loose("/a"));
        TestFiles.invert(loose("/a"), 0, 10);
        ShardContent content =
                owner.verifiedTree().require(new RemotePath("/a")).content(0);
        ShardStore shards = net.blobber.shards();

        shards.install(owner.id, Map.of(content, Files.write(directory.resolve("staged"), sound)));
        shards.delete(owner.id, loose("/b").getFileName().toString());

        assertThat(label).content().contains("\"format\":2");
        assertServed(List.of("/a", "/c"));
        List<String> names = new ArrayList<>();
        shards.forEachName(owner.id, names::add);
        assertThat(names)
                .containsExactlyInAnyOrder(
                        ShardStore.nameOf(content), loose("/c").getFileName().toString());
    }
}
