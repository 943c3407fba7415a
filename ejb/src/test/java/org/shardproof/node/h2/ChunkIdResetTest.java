package org.shardproof.node.h2;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.h2.mvstore.Chunk;
import org.h2.mvstore.FileStore;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.database.Database;

class ChunkIdResetTest {
    @TempDir
    private Path directory;

    @ParameterizedTest
    @ValueSource(ints = {ChunkIdReset.DUE_AT - 30, Chunk.MAX_ID - 30})
    void anOldFileTakesMoreCommitsAndKeepsEveryRow(int age) throws Exception {
        insert(0, 5);
        ageTo(age);

        insert(5, 60);

        assertThat(HeaderRepair.apply(file())).isBetween(1, 1000);
        insert(60, 61);
    }

    @Test
    void aFileThatCannotBeCopiedServesOnAndIsCopiedLater() throws Exception {
        insert(0, 5);
        ageTo(ChunkIdReset.DUE_AT);
        Path inTheWay = Files.createDirectories(Path.of(file() + ".copy", "in the way"));

        insert(5, 10);
        assertThat(HeaderRepair.apply(file())).isGreaterThan(ChunkIdReset.DUE_AT);

        Files.delete(inTheWay);
        insert(10, 11);
        assertThat(HeaderRepair.apply(file())).isBetween(1, 1000);
    }

    private Path file() {
        return directory.resolve("db/ledger.mv.db");
    }

    /** One commit for each row. Checks that those before are still there. */
    private void insert(int from, int to) {
        try (Database database = Database.open(directory, Role.LEDGER)) {
            for (int row = from; row < to; row++) {
                String insert = "insert into book_entry values ('" + row + "', '{}')";
                database.update(entities -> entities.createNativeQuery(insert).executeUpdate());
            }
            long rows = database.read(entities -> entities.createQuery("select count(a) from BookEntity a", Long.class)
                    .getSingleResult());
            assertThat(rows).isEqualTo(to);
        }
    }

    /** Makes H2 skip to that number. It looks the commit before up by its number, so that one gets a second. */
    @SuppressWarnings("unchecked")
    private void ageTo(int number) throws ReflectiveOperationException {
        try (MVStore store = new MVStore.Builder()
                .fileName(file().toString())
                .autoCommitDisabled()
                .open()) {
            FileStore<?> content = store.getFileStore();
            Map<Integer, Object> chunks = (Map<Integer, Object>) field("chunks").get(content);
            chunks.put(number, field("lastChunk").get(content));
            field("lastChunkId").set(content, number);
            store.setStoreVersion(1);
            store.commit();
            chunks.remove(number);
        }
        assertThat(HeaderRepair.apply(file())).isBetween(number, number + 5);
    }

    private static Field field(String name) throws NoSuchFieldException {
        Field field = FileStore.class.getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }
}
