package org.shardproof.network.backup;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.shardproof.client.Sharing;
import org.shardproof.client.Storage;
import org.shardproof.client.files.DownloadPlan;
import org.shardproof.client.files.StoredFile;
import org.shardproof.client.files.VolumeFiles;
import org.shardproof.client.files.restore.FileDownload;
import org.shardproof.client.files.restore.TreeDownload;
import org.shardproof.client.objects.DirectoryCache;
import org.shardproof.client.objects.ObjectTree;
import org.shardproof.client.objects.read.ReadSession;
import org.shardproof.client.objects.read.TooFewShardsException;
import org.shardproof.client.volume.VolumeView;
import org.shardproof.client.volume.format.VolumeKeys;
import org.shardproof.client.volume.store.VolumeReader;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.Manual;
import org.shardproof.testing.Shell;

/** What only a volume keeps. */
class ExactRestoreTest extends BackupFixture {
    private static final String TREE = """
            mkdir -m 700 keys; mkdir -m 2775 team; mkdir frozen empty $'r\\xe9p'
            echo secret > keys/id; chmod 600 keys/id
            echo run > tool; echo old > frozen/file; : > nothing
            echo e9 > $'caf\\xe9.txt'; echo e8 > $'caf\\xe8.txt'; echo in > $'r\\xe9p/\\xff+%41'; echo nl > $'two\\nlines'
            ln keys/id team/id; ln tool team/tool; ln nothing team/nothing
            ln -s keys/id relative; ln -s /no/such absolute; ln -s team/ slashed; ln -s ./../x dotted; ln -s $'caf\\xe9.txt' raw
            if [ "$(id -u)" = 0 ]; then chown -h 1234:4000000000 tool relative team; fi
            chmod 4755 tool; chmod 444 frozen/file; chmod 555 frozen; chmod 750 .
            """;

    @Test
    void modesOwnersLinksAndRawNamesComeBackAsTheyWere() {
        sh(TREE);

        assertThat(sync().json().get("notes")).isEmpty();
        for (int time = 0; time < 2; time++) {
            assertThat(cli.run("get", "/b", out).succeeded().err()).isEmpty();
            assertThat(Shell.describe(out)).isEqualTo(Shell.describe(in));
        }
        assertThat(sync("--delete", "--checksum").json().get("commits").asInt()).isZero();
    }

    @Test
    void nothingIsMoreOpenWhileItIsWrittenThanItWillBe() {
        sh("mkdir -m 700 keys; head -c 3000000 /dev/urandom > keys/id; chmod 600 keys/id");
        sync().succeeded();
        Shell.run(directory, "mkdir -p out/keys; echo public > out/keys/id; chmod -R a+rX out");
        Set<String> modes = new TreeSet<>();

        storage.get(
                "/b",
                out,
                (done, total) ->
                        Shell.run(out, "stat -c %a keys keys/.*.part").lines().forEach(modes::add));

        assertThat(modes).containsExactly("600", "700");
    }

    @Test
    void whatCanBeListedOnlyLateInARestoreIsNotWrittenThroughALink() {
        sh("echo a > a; mkdir -p late/linked; : > late/linked/empty; echo stored > late/one; ln late/one late/two");
        sync().succeeded();
        Shell.run(
                directory, "mkdir -p out/late outside; ln -s ../../outside out/late/linked; echo mine > out/late/one");

        try (ReadSession session = new ReadSession(
                new ObjectTree(owner.allocation(), owner.clients, null, new DirectoryCache()), owner.clients)) {
            VolumeView view = VolumeView.of(new VolumeReader(session, VolumeKeys.of(owner.wallet, owner.id())), null);
            DownloadPlan plan = new VolumeFiles(view, "the allocation").plan(new RemotePath("/b"));
            TreeDownload.run(
                    new BrieflyUnlisted(plan, new RemotePath("/b/late"), new AtomicBoolean()),
                    out,
                    new FileDownload(session.reader(), true, bytes -> {}),
                    owner.clients.parallel());
        }

        assertThat(directory.resolve("outside")).isEmptyDirectory();
        assertThat(out.resolve("late/two")).hasContent("stored");
    }

    /** The first walk cannot list that directory, as in an outage that passes. */
    private record BrieflyUnlisted(DownloadPlan plan, RemotePath directory, AtomicBoolean walked)
            implements DownloadPlan {
        @Override
        public StoredFile top() {
            return plan.top();
        }

        @Override
        public long files() {
            return plan.files();
        }

        @Override
        public void forEachBatch(Consumer<List<StoredFile>> visitor, Consumer<TooFewShardsException> unlisted) {
            if (walked.getAndSet(true)) {
                plan.forEachBatch(visitor, unlisted);
                return;
            }
            unlisted.accept(new TooFewShardsException(directory, "an outage", false));
            plan.forEachBatch(
                    batch -> visitor.accept(batch.stream()
                            .filter(file -> !file.path().isBelow(directory))
                            .toList()),
                    unlisted);
        }
    }

    @Test
    void aDirectoryThatIsInUseKeepsItsOwnMode() {
        sh("echo a > a; chmod 755 .");
        sync().succeeded();
        Shell.run(directory, "mkdir -m 700 out; touch out/mine");

        assertThat(cli.run("get", "/b", out).succeeded().err()).contains("keeps its mode; the stored one is 0755");
        assertThat(Shell.run(out, "stat -c %a .")).isEqualTo("700\n");
    }

    @Test
    void aLinkReplacesWhatIsStoredUnlessThatHasMovedOutOfTheTree() {
        sh("mkdir lib moved; echo 1 | tee lib/file moved/file config");
        sync().succeeded();
        sh("mv lib usr; ln -s usr lib; ln -sf /no/such config; mv moved ..; ln -s ../moved moved");

        assertThat(texts(sync("--delete").json().get("skipped")))
                .singleElement()
                .asString()
                .startsWith(in + "/moved (");
        assertThat(storage.list("/b")).extracting(Storage.Entry::target).containsExactly("/no/such", "usr", "", "");
        assertThat(text("/b/moved/file")).isEqualTo("1\n");
    }

    @Test
    void theCopyOfATreeHasLinksOfItsOwn() {
        sh("echo a > one; ln one two");
        sync().succeeded();
        storage.copy("/b", "/c");

        cli.run("get", "/", out).succeeded();

        assertThat(Shell.run(out, "stat -c %h */*; stat -c %i */* | uniq | wc -l"))
                .isEqualTo("2\n".repeat(5));
    }

    @Test
    void aShareGivesNoOwnerAndNoRightToRunAsOne() {
        sh(TREE);
        sync().succeeded();
        String ticket = storage.sharing().share("/b", Sharing.ANYONE, null);

        cli.run("get", "/", out, "--ticket", ticket).succeeded();

        assertThat(Shell.run(out, "stat -c '%a %u' tool")).isEqualTo("755 " + sh("id -u"));
    }

    @Test
    void twoRemotePathsThatAreNotUtf8AreTwoFiles() {
        sh("echo 1 > one; echo 2 > two");

        cli.run("put", in.resolve("one"), "/caf\uDCE9").succeeded();
        cli.run("put", in.resolve("two"), "/caf\uDCE8").succeeded();

        assertThat(text("/caf\uDCE9") + text("/caf\uDCE8")).isEqualTo("1\n2\n");
        assertThat(cli.run("ls").out()).contains("caf\\xe8", "caf\\xe9");
        assertThat(cli.run("ls", "--json").out()).contains("\"caf\\udce8\"", "\"caf\\udce9\"");
        assertThat(cli.run("rm", "/caf\uDCE9").succeeded().err()).contains("$'/caf\\351'");
    }

    @Test
    void aLongListingShowsModesOwnersTimesAndTargets() {
        sh("echo run > tool; chmod 4754 tool; ln -s tool link; mkdir -m 1777 tmp; touch -h -d '2020-02-03 04:05:06' *");
        sync().succeeded();
        String owner = sh("echo $(id -u):$(id -g)").strip();

        assertThat(cli.run("ls", "-l", "/b")
                        .succeeded()
                        .out()
                        .replaceAll(" +", " ")
                        .lines())
                .containsExactly(
                        "lrwxrwxrwx " + owner + " 0 B 2020-02-03 04:05:06 link -> tool",
                        "drwxrwxrwt " + owner + " 0 B 2020-02-03 04:05:06 tmp/",
                        "-rwsr-xr-- " + owner + " 4 B 2020-02-03 04:05:06 tool");
        JsonNode listed = cli.run("ls", "/b", "--json").json();
        assertThat(listed.findValuesAsText("mode")).containsExactly("0777", "1777", "4754");
        assertThat(listed.at("/2/modified").asText()).startsWith("2020-02-0");
        assertThat(cli.run("stat", "/b/link").succeeded().out()).contains("Link to:   tool");
        cli.run("get", "/b/link", out, "--length", 1).assertOneLineFailure("symbolic link to tool");
    }

    @Test
    void theRecipeForYesterdaysFileWorks() {
        sh("echo then > notes.txt");
        cli.run("sync", in, "/home").succeeded();
        net.skip(Duration.ofDays(1));
        sh("echo now > notes.txt");
        cli.run("sync", in, "/home").succeeded();

        List<String> printed = Manual.example("using/backups.md", "sh yesterday")
                .lines()
                .map(line -> line.replace("notes-yesterday.txt", out.toString()).split(" "))
                .map(words -> cli.run(Arrays.stream(words).skip(1).toArray())
                        .succeeded()
                        .out())
                .toList();

        assertThat(printed.get(0)).isEqualTo("M /home/notes.txt\n");
        assertThat(out).hasContent("then");
    }

    @Test
    void aDiffNamesWhatWasAddedRemovedAndChanged() {
        sh("mkdir old; echo 1 | tee edited mode old/file same swapped");
        sync().succeeded();
        sh("rm -r old swapped; mkdir swapped; echo 2 | tee edited swapped/new; chmod 600 mode");
        sync("--delete").succeeded();

        assertThat(cli.run("diff", 1).succeeded().out().lines())
                .containsExactly(
                        "M /b/edited",
                        "m /b/mode",
                        "- /b/old/",
                        "- /b/old/file",
                        "- /b/swapped",
                        "+ /b/swapped/",
                        "+ /b/swapped/new");
        assertThat(cli.run("diff", 2, 1, "--path", "/b/old", "--json").json().findValuesAsText("change"))
                .containsExactly("added", "added");
        cli.run("diff", 1, "--path", "/absent").assertOneLineFailure("neither version has /absent");
    }
}
