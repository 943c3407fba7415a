package org.shardproof.core.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.shardproof.core.JsonEdits.with;
import static org.shardproof.core.Parties.ALLOCATION;
import static org.shardproof.core.Refusals.assertRefused;

import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.Limits;
import org.shardproof.core.Shards;
import org.shardproof.core.hash.Hashes;

class TreeEditorTest {
    private static final ShardContent CONTENT = Shards.content(new byte[5], 20, Hashes.sha3("file"));

    private final MemoryTree<Ref> tree = MemoryTree.ofRefs(ALLOCATION);
    private final FileIds ids = new FileIds(new UUID(1, 2));

    @Test
    void aChangeLoadsAndWritesOnlyItsAncestors() {
        store("/a/b/one", "/a/b/two", "/a/c/three", "/z/four");

        TreeEditor.Edit<Ref> edit = tree.edit(ids, editor -> put(editor, "/a/b/new"));

        assertThat(tree.loaded()).containsExactly("/", "/a", "/a/b");
        assertThat(edit.written())
                .extracting(each -> each.path().text())
                .containsExactly("/", "/a", "/a/b", "/a/b/new");
        assertThat(edit.displaced()).extracting(each -> each.path().text()).containsExactly("/", "/a", "/a/b");
    }

    @Test
    void storingTheSameContentAgainChangesNothing() {
        store("/a/one");

        TreeEditor.Edit<Ref> edit = tree.edit(ids, editor -> put(editor, "/a/one"));

        assertThat(edit.written()).isEmpty();
        assertThat(edit.displaced()).isEmpty();
    }

    @Test
    void impossibleChangesAreRefusedByName() {
        store("/a/one", "/b/two");

        assertEditRefused(ErrorCode.DIRECTORY_EXISTS, editor -> put(editor, "/a"));
        assertEditRefused(ErrorCode.DIRECTORY_EXISTS, editor -> put(editor, "/"));
        assertEditRefused(ErrorCode.DUPLICATE_FILE, editor -> put(editor, "/a/one/below"));
        assertEditRefused(ErrorCode.DUPLICATE_FILE, editor -> editor.mkdir(new RemotePath("/a/one")));
        assertEditRefused(ErrorCode.DUPLICATE_FILE, editor -> editor.move(new RemotePath("/a"), new RemotePath("/b")));
        assertEditRefused(ErrorCode.DUPLICATE_FILE, editor -> editor.move(new RemotePath("/a"), new RemotePath("/a")));
        assertEditRefused(ErrorCode.NOT_FOUND, editor -> editor.remove(new RemotePath("/a/absent")));
        assertEditRefused(
                ErrorCode.INVALID_PARAMETERS, editor -> editor.copy(new RemotePath("/a"), new RemotePath("/a/inner")));
        assertEditRefused(ErrorCode.INVALID_PARAMETERS, editor -> editor.move(RemotePath.ROOT, new RemotePath("/c")));
        assertEditRefused(
                ErrorCode.LIMIT_EXCEEDED,
                editor -> editor.move(new RemotePath("/a"), new RemotePath("/d".repeat(Limits.PATH_DEPTH))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "relative", "/a/", "//a"})
    void lookingForAMalformedPathIsRefused(String path) {
        assertEditRefused(ErrorCode.INVALID_PARAMETERS, editor -> editor.find(new RemotePath(path)));
    }

    @Test
    void aFullDirectoryTakesARenameButNoNewEntry() {
        tree.edit(ids, editor -> IntStream.range(0, Limits.DIRECTORY_ENTRIES).forEach(i -> put(editor, "/" + i)));

        assertEditRefused(ErrorCode.LIMIT_EXCEEDED, editor -> put(editor, "/more"));
        tree.edit(ids, editor -> editor.move(new RemotePath("/7"), new RemotePath("/seven")));

        assertThat(tree.nodes()).containsKey(new RemotePath("/seven")).doesNotContainKey(new RemotePath("/7"));
    }

    @Test
    void aNewNodeNeedsAWellFormedChosenId() {
        Function<RemotePath, String> chosen = FileIds.chosen(Map.of(new RemotePath("/short"), "1-2-3-4-5"));

        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> chosen.apply(new RemotePath("/short")));
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> chosen.apply(new RemotePath("/absent")))
                .hasMessageContaining("/absent");
    }

    @ParameterizedTest
    @ValueSource(longs = {0, 1, 1 << 20})
    void aFileWithAnotherChunkSizeIsRefused(long chunkSize) {
        // Its block count would not fit its directory's size, and the blobber's honest proofs would fail.
        assertRefused(ErrorCode.INVALID_PARAMETERS, () -> with(CONTENT, "/chunk_size", chunkSize))
                .hasMessageContaining("chunk size");
    }

    private void store(String... paths) {
        tree.edit(ids, editor -> Arrays.stream(paths).forEach(path -> put(editor, path)));
    }

    private void assertEditRefused(ErrorCode code, Consumer<TreeEditor<Ref>> change) {
        assertRefused(code, () -> tree.edit(ids, change));
    }

    private static void put(TreeEditor<Ref> editor, String path) {
        editor.put(new RemotePath(path), id -> Ref.file(ALLOCATION, new RemotePath(path), id, CONTENT));
    }
}
