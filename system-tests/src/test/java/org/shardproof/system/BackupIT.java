package org.shardproof.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.Storage;
import org.shardproof.core.io.Json;
import org.shardproof.testing.CommandResult;
import org.shardproof.testing.Manual;
import org.shardproof.testing.Shell;
import org.shardproof.testing.TestPostgres;

/** Backups through the launcher and a shell. Most rules are in the network tests; these need real processes. */
class BackupIT {
    /** Put before a command, it makes modes hold for root too. */
    private static final String BOUND = "root".equals(System.getProperty("user.name"))
            ? "setpriv --bounding-set=-dac_override,-dac_read_search "
            : "";

    @TempDir
    private Path directory;

    private SharedNetwork net;

    @BeforeEach
    void connect() {
        net = SharedNetwork.ofHome();
    }

    @AfterEach
    void close() {
        net.close();
    }

    /** In the test's directory, with {@code shardproof} as the launcher. */
    private CommandResult shell(Cli cli, String script) {
        return cli.shell("shardproof() { \"$0\" \"$@\"; }; cd \"$1\"\n" + script, directory);
    }

    private static String recipe(String fence) {
        return Manual.example("using/backups.md", fence);
    }

    @Test
    void etcAndAGitCheckoutComeBackWithNoDifference() {
        assumeTrue(Shell.succeeds("rsync", "--version") && Shell.succeeds("git", "--version"));
        // Other users cannot read all of it.
        Shell.run(
                directory,
                "mkdir in; cp -a /etc in/etc 2>/dev/null || true; cp -a '" + SharedServer.ROOT + "/config' '"
                        + SharedServer.ROOT + "/shardproof' in/etc");
        Shell.run(directory, """
                cp -a in/etc/config in/origin; cp -a in/etc/shardproof in/origin; cd in/origin; ln -s shardproof link
                git init -q; git add .; git -c user.name=test -c user.email=test@example.org commit -qm First
                git clone -q . ../clone
                """);

        Cli.inProcess("sync", directory.resolve("in"), "/").succeeded();
        Cli.inProcess("get", "/", directory.resolve("out")).succeeded();

        assertThat(
                        Shell.run(
                                directory,
                                "rsync -aHn --no-D --checksum --itemize-changes --delete in/ out/; rsync -aHn --checksum --itemize-changes out/ in/"))
                .isEmpty();
        assertThat(Shell.run(
                                directory,
                                "git -C out/clone status --short; find out/clone/.git/objects -type f -links 2 | wc -l")
                        .strip())
                .matches("[1-9][0-9]*");
        // JUnit warns of each link that leads out of its directory.
        Shell.run(directory, "chmod -R u+w in out; rm -r in out");
    }

    @Test
    @Tag("soak")
    void aTreeThatAnotherProcessKeepsChangingIsSyncedEveryTime() throws IOException {
        Path in = Files.createDirectory(directory.resolve("in"));
        Process writer =
                new ProcessBuilder("bash", "-c", """
                for ((n = 0; ; n++)); do
                    echo "line $n" >> log
                    mkdir -p "d$((n % 5))/sub"; head -c $((n % 7 * 50000)) /dev/urandom > "d$((n % 5))/sub/f$((n % 11))"
                    rm -rf "d$(((n + 2) % 5))" swap
                    if ((n % 2)); then mkdir swap; touch swap/inner; else ln -s log swap; fi
                    echo "$n $n" > new; mv new state
                done
                """).directory(in.toFile()).start();
        try {
            SharedNetwork.await("the writer", () -> Files.exists(in.resolve("state")));
            for (int run = 0; run < (Boolean.getBoolean("shardproof.soak") ? 20 : 4); run++) {
                CommandResult synced = Cli.inProcess("sync", in, "/live", "--delete", "--json");

                assertThat(synced.status()).as(synced.err()).isIn(0, 3);
                assertThat(Json.parse(synced.out(), JsonNode.class)
                                .get("failed")
                                .findValuesAsText("path"))
                        .doesNotContain(in + "/log", in + "/state");
            }
        } finally {
            writer.destroy();
            writer.onExit().join();
        }

        Cli.inProcess("get", "/live", directory.resolve("out")).succeeded();
        assertThat(Files.readString(in.resolve("log"))).startsWith(Files.readString(directory.resolve("out/log")));
        assertThat(Files.readString(directory.resolve("out/state"))).matches("(\\d+) \\1\n");
    }

    @Test
    void whatCannotBeReadIsNamedAndKeepsItsCopy() {
        Shell.run(directory, "mkdir -p in/closed; echo 1 | tee in/closed/inner in/locked in/gone");
        Cli.inProcess("sync", directory.resolve("in"), "/b").succeeded();

        CommandResult synced = shell(
                Cli.SHARED,
                "rm in/gone; echo 2 > in/new; chmod 0 in/closed in/locked; trap 'chmod 700 in/*' EXIT; " + BOUND
                        + "\"$0\" sync in /b --delete");

        assertThat(synced.status()).as(synced.err()).isEqualTo(3);
        assertThat(synced.err())
                .contains("Left out in/closed: permission denied", "Left out in/locked: permission denied");
        assertThat(net.storage.listAll("/b"))
                .extracting(Storage.Entry::name)
                .containsExactly("closed", "closed/inner", "locked", "new");
    }

    @Test
    void aRestoreNeedsNoRightsBeyondItsOwnDirectory() {
        Shell.run(
                directory,
                "mkdir -p in/frozen homes/me; echo 1 > in/frozen/file; ln in/frozen/file in/twin; chmod -R a-w in/*");
        Cli.inProcess("sync", directory.resolve("in"), "/b").succeeded();
        String get = BOUND + "\"$0\" get /b homes/me\n";

        shell(Cli.SHARED, "chmod 111 homes; trap 'chmod 700 homes' EXIT\n" + get + get)
                .succeeded();

        assertThat(Shell.describe(directory.resolve("homes/me"))).isEqualTo(Shell.describe(directory.resolve("in")));
    }

    @Test
    void aRestoreGoesOverAnEarlierOneOfDirectoriesThatNobodyMayWriteTo() {
        Shell.run(directory, "mkdir -p in/frozen; echo 1 > in/frozen/file; chmod 555 in/frozen in");
        Cli.inProcess("sync", directory.resolve("in"), "/b").succeeded();
        Cli.inProcess("get", "/b", directory.resolve("out")).succeeded();

        CommandResult again = shell(Cli.SHARED, BOUND + "\"$0\" get /b out");

        assertThat(again.succeeded().err()).isEmpty();
        assertThat(Shell.describe(directory.resolve("out"))).isEqualTo(Shell.describe(directory.resolve("in")));
    }

    @Test
    void rawArgumentsAndProcessSubstitutionReachTheCommand() {
        CommandResult result = shell(Cli.SHARED, """
                shardproof put <(echo e9) $'/caf\\xe9' > /dev/null
                echo e8 > $'caf\\xe8'
                shardproof put $'caf\\xe8' / > /dev/null
                shardproof get $'/caf\\xe9' $'r\\xe9p/' > /dev/null
                cat $'r\\xe9p/caf\\xe9'
                """);

        assertThat(result.succeeded().out()).isEqualTo("e9\n");
        assertThat(net.storage.list("/")).extracting(Storage.Entry::name).containsExactly("caf\uDCE8", "caf\uDCE9");
    }

    @Test
    void aReaderThatHasGoneIsNoErrorInAnyLanguage() {
        Shell.run(directory, "echo 1 > file");
        Cli.inProcess("put", directory.resolve("file"), "/file").succeeded();

        CommandResult result = shell(
                Cli.SHARED.with("LC_ALL", "C.UTF-8").with("LANGUAGE", "de"),
                "shardproof ls | true; shardproof get /file - | true");

        assertThat(result.succeeded().err()).isEmpty();
    }

    @Test
    void theNightlyRecipeStoresAHomeThatTheRecipeForANewMachineBringsBack() throws IOException {
        Shell.run(directory, "mkdir -p me/.cache; echo mine > me/notes.txt; echo junk > me/.cache/junk");
        String service = recipe("ini backup.service")
                .replace("/opt/shardproof/bin/shardproof", Cli.SHARED.launcher().toString());
        Files.writeString(directory.resolve("backup.service"), service);
        Files.writeString(directory.resolve("backup.timer"), recipe("ini backup.timer"));
        Files.writeString(directory.resolve("phrase.txt"), net.owner.phrase());
        Shell.run(
                directory,
                "if command -v systemd-analyze; then systemd-analyze verify ./backup.service ./backup.timer; fi");

        shell(
                        Cli.SHARED,
                        service.substring(service.indexOf("ExecStart=") + "ExecStart=".length())
                                .replace("%h", "me"))
                .succeeded();
        shell(
                        Cli.SHARED.with("SHARDPROOF_HOME", directory.resolve("new-home")),
                        recipe("sh new-machine")
                                .replace(
                                        "https://ledger.example:9400",
                                        SharedServer.settings().url().toString()))
                .succeeded();

        assertThat(Shell.run(directory, "ls -A restored; cat restored/notes.txt"))
                .isEqualTo("notes.txt\nmine\n");
    }

    @Test
    void theDatabaseRecipeKeepsTheLastGoodDump() throws IOException {
        assumeTrue(TestPostgres.isExpected(), TestPostgres.NEEDED);
        Cli cli = Cli.SHARED;
        try (TestPostgres postgres = new TestPostgres()) {
            postgres.create("lab");
            for (Map.Entry<String, String> variable : postgres.environment().entrySet()) {
                cli = cli.with(variable.getKey(), variable.getValue());
            }
            shell(cli, "psql -qc 'create table samples (id int)' lab\n" + recipe("sh database"))
                    .succeeded();
        }

        assertThat(shell(cli, recipe("sh database")).err())
                .contains("pg_dump exited with status 1, so nothing was stored");
        assertThat(directory.resolve("lab.sql"))
                .content()
                .contains("CREATE TABLE public.samples")
                .hasSize((int) net.storage.stat("/dumps/lab.sql").size());
    }
}
