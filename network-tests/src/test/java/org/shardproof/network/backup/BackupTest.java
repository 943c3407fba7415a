package org.shardproof.network.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.shardproof.client.IncompleteTransferException;
import org.shardproof.client.Progress;
import org.shardproof.client.Storage;
import org.shardproof.client.SyncOption;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.Shell;
import org.shardproof.testing.SmallDisk;
import org.shardproof.testing.TestFiles;

/** What holds for a volume and for a plain allocation alike. */
class BackupTest extends BackupFixture {
    /** Runs the script once, when the first bytes have gone. */
    private Progress during(String script) {
        AtomicBoolean ran = new AtomicBoolean();
        return (done, total) -> {
            if (!ran.getAndSet(true)) {
                sh(script);
            }
        };
    }

    @Test
    void aLogThatGrowsAndAFileThatVanishesStopNothing() {
        sh("truncate -s 9M a.log; for n in b c d e f; do echo $n > $n; done; echo x > z.tmp");

        Storage.Stored stored = storage.put(in, "/b", during("echo more >> a.log; rm z.tmp"));

        assertThat(names("/b")).containsExactly("a.log", "b", "c", "d", "e", "f");
        assertThat(storage.stat("/b/a.log").size()).isEqualTo(9 << 20);
        assertThat(stored.files()).isEqualTo(6);
        assertThat(stored.skipped()).allMatch(line -> line.equals(in + "/z.tmp (it vanished during the run)"));
    }

    @Test
    void aFileThatIsRewrittenWithItsTimeSetBackIsNeverAMix() {
        sh("truncate -s 9M file; touch -r file ../time");
        settle();

        storage.put(
                in,
                "/b",
                during(
                        "printf new | dd of=file conv=notrunc; printf new | dd of=file bs=1M seek=8 conv=notrunc; touch -r ../time file"));

        assertThat(storage.stat("/b/file").hash())
                .isEqualTo(sh("sha256sum file").substring(0, 64));
    }

    @Test
    void aFileThatNeverRestsIsNamedAndKeepsItsEarlierVersion() {
        sh("echo earlier > busy");
        storage.sync(in, "/b", Progress.NONE);
        sh("truncate -s 9M busy; echo new > other");

        assertThatThrownBy(() -> storage.sync(
                        in, "/b", (done, total) -> sh("date +%N | dd of=busy conv=notrunc"), SyncOption.DELETE))
                .isInstanceOfSatisfying(
                        IncompleteTransferException.class,
                        e -> assertThat(e.result().failed())
                                .containsExactly(
                                        new Storage.Failure(in + "/busy", "it kept changing while it was being read")));

        assertThat(text("/b/busy")).isEqualTo("earlier\n");
        assertThat(text("/b/other")).isEqualTo("new\n");
    }

    @Test
    void aRottenFileIsNotReadByANightlySyncAndNeverReplacesTheGoodOne() throws IOException {
        Path file = Files.writeString(in.resolve("data"), "good bytes");
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            // A mapped page that is dirty already changes without a trace in the file's times, as rot does.
            MappedByteBuffer page = channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size());
            page.put(0, (byte) 'g');
            settle();
            Object changed = Files.getAttribute(file, "unix:ctime");
            sync().succeeded();
            page.put(0, (byte) 'w');
            assumeTrue(changed.equals(Files.getAttribute(file, "unix:ctime")), "the page was written back");
        }

        assertThat(sync().json().get("unchanged").asInt()).isEqualTo(1);
        assertThat(incomplete(sync("--checksum"), file).at("/failed/0/reason").asText())
                .contains("probably damaged");
        incomplete(cli.run("put", in, "/b", "--json"), file);
        assertThat(text("/b/data")).isEqualTo("good bytes");

        cli.run("put", file, "/b/data").succeeded();
        assertThat(text("/b/data")).isEqualTo("wood bytes");
        sync("--checksum").succeeded();
    }

    @Test
    void aChangeThatKeepsSizeAndTimeIsFoundByItsChangeTimeOrInode() {
        sh(
                "mkdir d ../twin; echo one > edited; echo one > d/swapped; echo two > ../twin/swapped; touch -d 2020-01-01 edited d/swapped ../twin/swapped");
        settle();
        sync().succeeded();
        sh("echo two > edited; touch -d 2020-01-01 edited; rm -r d; mv ../twin d");

        assertThat(texts(sync().json().get("sent"))).containsExactly("/b/d/swapped", "/b/edited");
        assertThat(sync().json().get("commits").asInt()).isZero();
    }

    @Test
    void aDiskThatIsNotMountedKeepsItsCopyUnlessTheUserInsists() throws IOException {
        sh("echo a > a; echo gone > gone");
        try (SmallDisk one = new SmallDisk(in.resolve("disk"), 1);
                SmallDisk other = new SmallDisk(
                        in.resolve("media"),
                        "--bind",
                        Files.createDirectory(directory.resolve("bound")).toString())) {
            sh("echo kept > disk/file; echo kept > media/file");
            cli.run("put", in, "/x", "--one-file-system").succeeded();
            assertThat(names("/x")).containsExactly("a", "disk", "gone", "media");
            sync().succeeded();
        }
        sh("rm gone; rmdir media; echo stray > disk/stray");
        sync().succeeded();

        for (int night = 0; night < 2; night++) {
            incomplete(sync("--delete"), in.resolve("disk"), in.resolve("media"));
        }
        assertThat(names("/b")).containsExactly("a", "disk", "disk/file", "disk/stray", "media", "media/file");

        sync("--delete", "--delete-unmounted").succeeded();
        sh("rm disk/stray");
        sync("--delete").succeeded();
        assertThat(names("/b")).containsExactly("a", "disk");
    }

    @Test
    void aDiskKeepsItsCopyWhenTheDirectoryAboveItHasGoneOrAFileIsInItsPlace() throws IOException {
        sh("echo a > a; mkdir -p media/me");
        try (SmallDisk nested = new SmallDisk(in.resolve("media/me/usb"), 1);
                SmallDisk swapped = new SmallDisk(in.resolve("disk"), 1)) {
            sh("echo kept | tee media/me/usb/file disk/file");
            sync().succeeded();
        }
        sh("rm -r media disk; echo stray > disk");

        incomplete(sync("--delete"), in.resolve("disk"), in.resolve("media/me/usb"));
        assertThat(text("/b/disk/file") + text("/b/media/me/usb/file")).isEqualTo("kept\nkept\n");

        sync("--delete-unmounted").succeeded();
        assertThat(names("/b")).containsExactly("a", "disk");
    }

    @Test
    void theHomePartialFilesAndSpecialFilesAreSkippedWithANote() {
        cli = net.cli(in.resolve("home"), owner.wallet);
        sh("echo a > a; echo half > .shardproof-0123abcd.part; mkfifo pipe");

        assertThat(texts(sync().json().get("skipped")))
                .containsExactly(
                        in + "/.shardproof-0123abcd.part (a partial file of Shardproof's)",
                        in + "/home (Shardproof's own folder)",
                        in + "/pipe (not a regular file)");
        assertThat(names("/b")).containsExactly("a");
        cli.run("put", cli.home(), "/h").assertOneLineFailure("Shardproof's own folder");
    }

    @Test
    void whatIsExcludedIsNeitherSentNorRemoved() throws IOException {
        sh("mkdir build cache fake; touch a.c old.o gone.o keep.o build/x cache/blob fake/CACHEDIR.TAG fake/blob");
        storage.put(in.resolve("old.o"), "/b/", Progress.NONE);
        storage.put(in.resolve("gone.o"), "/b/", Progress.NONE);
        sh("rm gone.o; echo 'Signature: 8a477f597d28d172789f06886806bc55' > cache/CACHEDIR.TAG");
        Path patterns = Files.writeString(directory.resolve("patterns"), "\uFEFF*.o\r\n# outputs\r\n\r\nbuild/ \r\n");

        sync("--delete", "--exclude-from", patterns, "--exclude", "!keep.o", "--exclude-caches")
                .succeeded();

        assertThat(names("/b"))
                .containsExactly(
                        "a.c",
                        "cache",
                        "cache/CACHEDIR.TAG",
                        "fake",
                        "fake/CACHEDIR.TAG",
                        "fake/blob",
                        "gone.o",
                        "keep.o",
                        "old.o");
    }

    @Test
    void aFileAndADirectoryThatSwappedAreNamedUnlessTheSyncDeletes() {
        sh("mkdir x; echo 1 > x/inner; echo 2 > y");
        sync().succeeded();
        sh("rm -r x y; echo 3 > x; mkdir y; echo 4 > y/inner; echo 5 > z");

        incomplete(sync(), in.resolve("x"), in.resolve("y"));
        assertThat(names("/b")).containsExactly("x", "x/inner", "y", "z");

        assertThat(texts(sync("--delete").json().get("removed"))).containsExactly("/b/x", "/b/y");
        assertThat(names("/b")).containsExactly("x", "y", "y/inner", "z");
    }

    @Test
    void aSingleFileGoesIntoADirectory() {
        sh("echo a > a; echo b > b");

        cli.run("put", in.resolve("a"), "/dir/").succeeded();
        assertThat(cli.run("put", in.resolve("b"), "/dir", "--json")
                        .json()
                        .get("path")
                        .asText())
                .isEqualTo("/dir/b");
        cli.run("get", "/dir/a", out + "/").succeeded();
        assertThat(cli.run("get", "/dir/b", out).succeeded().out()).contains(out + "/b");
        cli.run("get", "/dir/b", out + "/part/", "--length", 1).succeeded();

        assertThat(Shell.run(out, "cat a b part/b; stat -c %a part/b")).isEqualTo("a\nb\nb600\n");
    }

    @Test
    void aCommandsOutputIsStoredOnlyIfItSucceedsAndHasSomethingToSay() {
        cli.run("put", "--from-command", "/db.sql", "--", "sh", "-c", "echo good")
                .succeeded();

        cli.run("put", "--from-command", "/db.sql", "--", "sh", "-c", "head -c 5000000 /dev/zero; exit 7")
                .assertOneLineFailure("sh exited with status 7");
        cli.run("put", "--from-command", "/db.sql", "--", "true").assertOneLineFailure("the input is empty");
        cli.run("put", "--from-command", "/db.sql", "--", "no-such-program")
                .assertOneLineFailure("cannot run no-such-program");
        assertThatThrownBy(() -> storage.put(InputStream.nullInputStream(), "/db.sql", Progress.NONE))
                .hasMessageContaining("left as it is");

        assertThat(text("/db.sql")).isEqualTo("good\n");
        assertThat(storage.put(InputStream.nullInputStream(), "/new", Progress.NONE)
                        .files())
                .isEqualTo(1);
    }

    @Test
    void aPipeAndAFileThatClaimsToBeEmptyAreReadToTheirEnds() {
        sh("mkfifo pipe; timeout 60 sh -c 'echo piped > pipe' >/dev/null 2>&1 &");

        cli.run("put", in.resolve("pipe"), "/pipe").succeeded();
        cli.run("put", "/proc/version", "/version").succeeded();

        assertThat(text("/pipe")).isEqualTo("piped\n");
        assertThat(text("/version")).isEqualTo(sh("cat /proc/version"));
    }

    @Test
    void aLimitedTransferTakesWhatItsRateAllowsInSimulatedTime() throws IOException {
        TestFiles.random(in.resolve("file"), 1 << 20);

        long start = System.nanoTime();
        cli.run("put", in, "/b", "--bwlimit", "100KiB").succeeded();
        long stored = System.nanoTime();
        cli.run("get", "/b", out, "--bwlimit", "819.2kbit/s").succeeded();

        assertThat(Duration.ofNanos(stored - start).toSeconds()).isBetween(15L, 19L);
        assertThat(Duration.ofNanos(System.nanoTime() - stored).toSeconds()).isBetween(10L, 19L);
        assertThat(cli.run("get", "/b", out, "--bwlimit", "500").err()).contains("add the unit, as in 500KiB");
    }

    @Test
    void aRestoreNamesEveryClashAndRemovesNothing() {
        sh(
                "mkdir dir linked; echo 1 > dir/inner; echo 2 > file; echo 3 > linked/inner; echo 4 > overlink; echo 5 > rest");
        sync().succeeded();
        Shell.run(
                directory,
                "mkdir -p out/file outside; echo mine > out/file/mine; echo mine > out/dir; echo mine > outside/f; ln -s ../outside out/linked; ln -s ../outside/f out/overlink");

        JsonNode fetched =
                incomplete(cli.run("get", "/b", out, "--json"), "/b/dir", "/b/file", "/b/linked", "/b/overlink");

        assertThat(fetched.get("files").asInt()).isEqualTo(1);
        assertThat(Shell.run(out, "cat rest dir file/mine ../outside/*")).isEqualTo("5\nmine\nmine\nmine\n");
    }

    @Test
    void namesThatADiskTakesForOneAreNamedAsAClash() throws IOException {
        Path image = directory.resolve("image");
        assumeTrue(
                Shell.succeeds("sh", "-c", "truncate -s 8M \"$0\" && mkfs.exfat \"$0\"", image.toString()), "no exFAT");
        sh("mkdir D d; echo upper > A.txt; echo lower > a.txt; echo 1 > D/f; echo 2 > d/f");
        sync().succeeded();

        try (SmallDisk disk = new SmallDisk(out, "-t", "exfat-fuse", "-o", "loop", image.toString())) {
            for (int time = 0; time < 2; time++) {
                CommandResult result = cli.run("get", "/b", out, "--json");
                String written = Shell.run(out, "ls | grep txt").strip();

                incomplete(result, written.equals("A.txt") ? "/b/a.txt" : "/b/A.txt", "/b/d");
                assertThat(Shell.run(out, "cat a.txt D/f")).isEqualTo(sh("cat " + written + " D/f"));
            }
        }
    }

    @Test
    void timesFarFromNowAreExactOrNamed() {
        sh(
                "echo x | tee 1960 1960.5 2300 2300.5; touch -d @-315619200 1960; touch -d @-315619199.5 1960.5; touch -d @10413792000 2300; touch -d @10413792000.123456789 2300.5");
        assumeTrue(sh("stat -c %Y 2300").startsWith("10413792000"), "this disk has no such times");

        assertThat(texts(sync().json().get("notes"))).singleElement().asString().contains("2300.5", "microsecond");
        List<String> notes = texts(cli.run("get", "/b", out, "--json").json().get("notes"));

        assertThat(Shell.run(out, "stat -c %Y 1960 2300")).isEqualTo("-315619200\n10413792000\n");
        assertThat(notes).map(note -> note.split(": ")[0]).containsExactlyInAnyOrder("/b/1960.5", "/b/2300.5");
    }

    @Test
    void aSparseFileComesBackSparse() {
        sh("truncate -s 4M sparse; printf data | dd of=sparse bs=1M seek=1 conv=notrunc");
        sync().succeeded();

        cli.run("get", "/b", out).succeeded();

        assertThat(out.resolve("sparse")).hasSameBinaryContentAs(in.resolve("sparse"));
        assertThat(Shell.run(out, "stat -c %b sparse")).isEqualTo(sh("stat -c %b sparse"));
    }
}
