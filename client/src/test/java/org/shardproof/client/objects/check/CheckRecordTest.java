package org.shardproof.client.objects.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.http.Parallel;
import org.shardproof.core.hash.Hash;
import org.shardproof.core.hash.Hashes;
import org.shardproof.core.verify.PageFolder;

class CheckRecordTest {
    private static final byte[] KEY = new byte[32];
    private static final Instant TIME = Instant.parse("2027-01-02T03:04:05Z");

    @TempDir
    private Path directory;

    @AutoClose
    private final Parallel parallel = new Parallel();

    private PageFolder copy(String name) {
        return new PageFolder(directory.resolve(name));
    }

    private CheckRecord open(String home, String... blobbers) {
        return new CheckRecord(
                KEY,
                new PageCopies(copy(home), Stream.of(blobbers).map(this::copy).toList(), parallel));
    }

    private static ObjectKey object(long number) {
        SplittableRandom random = new SplittableRandom(number);
        return new ObjectKey(random.nextLong(), random.nextLong());
    }

    private static CheckRun run(int day, boolean complete) {
        Instant time = TIME.plus(Duration.ofDays(day));
        return new CheckRun("run-" + day, time, time, CheckRun.Kind.READ, 100, "", complete, List.of(), time, null);
    }

    private static void read(CheckRecord record, long object, int day) {
        record.pass(object(object), CheckRun.Kind.READ, run(day, true).started());
        assertThat(record.close(run(day, true), any -> true)).isEmpty();
    }

    @Test
    void runsOnTwoMachinesAtOnceBothCountAndOutlastThem() {
        CheckRecord one = open("one", "a", "b");
        CheckRecord other = open("other", "a", "b");
        other.fail(object(2), TIME);
        read(one, 1, 5);
        read(other, 1, 3);

        CheckRecord third = open("third", "b");

        assertThat(third.runs()).containsExactly(run(3, true), run(5, true));
        assertThat(third.of(object(1)))
                .isEqualTo(new LastChecks(null, run(5, true).started(), null));
        assertThat(third.of(object(2))).isEqualTo(new LastChecks(null, null, TIME));
    }

    @Test
    void manyRunsLeaveFewPagesAndLoseNoLine() {
        for (int day = 0; day < 40; day++) {
            read(open("home", "a"), day, day);
        }

        CheckRecord record = open("new", "a");

        assertThat(copy("a").list()).hasSizeLessThan(34).isEqualTo(copy("home").list());
        assertThat(record.runs()).hasSize(40);
        assertThat(record.of(object(0)).read()).isEqualTo(TIME);
    }

    @Test
    void aTableBeyondTheHeapIsKeptWholeAndForgetsWhatIsNoLongerStored() {
        CheckRecord written = open("home", "a");
        LongStream.range(0, 100_000)
                .forEach(number -> written.pass(object(number), CheckRun.Kind.SAMPLED, TIME.plusMillis(number)));
        read(written, 0, 0);

        CheckRecord record = open("new", "a");
        assertThat(LongStream.range(0, 100_000)
                        .filter(number -> TIME.plusMillis(number)
                                .equals(record.of(object(number)).sampled()))
                        .count())
                .isEqualTo(100_000);
        record.close(run(1, true), object(7)::equals);

        assertThat(copy("a").list()).hasSize(1);
        assertThat(open("last", "a").of(object(7)).sampled()).isEqualTo(TIME.plusMillis(7));
    }

    @Test
    void aKilledRunLeavesWhatItHadSaved() {
        CheckRecord killed = open("home", "a");
        killed.pass(object(1), CheckRun.Kind.READ, TIME);
        killed.save(run(0, false));
        killed.pass(object(2), CheckRun.Kind.READ, TIME);

        CheckRecord record = open("home", "a");

        assertThat(record.runs()).containsExactly(run(0, false));
        assertThat(Stream.of(1, 2).map(number -> record.of(object(number)).read()))
                .containsExactly(TIME, null);
    }

    @Test
    void aRottenPageIsTakenFromAnotherCopyAndAnotherKeysPageIsIgnored() throws IOException {
        read(open("home", "a"), 1, 0);
        Hash name = copy("home").list().get(0);
        byte[] page = copy("home").read(name);
        Files.write(copy("home").folder().resolve(name.hex()), new byte[page.length]);
        byte[] otherKey = Hashes.sha256();
        read(new CheckRecord(otherKey, new PageCopies(null, List.of(copy("b")), parallel)), 1, 9);

        CheckRecord record = open("home", "b", "a");

        assertThat(record.runs()).containsExactly(run(0, true));
        assertThat(copy("home").read(name)).isEqualTo(page);
    }

    @Test
    void aHomeThatCannotBeWrittenStopsNothing() throws IOException {
        Files.createFile(directory.resolve("file"));

        read(open("file", "a"), 1, 0);

        assertThat(open("new", "a").runs()).hasSize(1);
        assertThat(open("file").close(run(1, true), any -> true))
                .get()
                .asString()
                .contains("cannot write the record of checks");
    }
}
