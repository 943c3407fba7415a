package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.shardproof.gateway.browser.Visitor.json;
import static org.shardproof.gateway.browser.Visitor.text;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKey;
import org.shardproof.gateway.links.Link;

class AccessTest {
    /** More than the sockets between both ends hold. */
    private static final Upload.Item LONG = new Upload.Item("long", false, 24 << 20, 0);

    private Site site;
    private Visitor owner;

    @BeforeEach
    void start(@TempDir Path home) {
        site = new Site(home);
        owner = site.owner;
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aCallNeedsBothHalvesOfOneSession() {
        site.put("/file", "secret");
        Visitor other = site.with("/", Access.READ_WRITE);
        for (Visitor half : List.of(
                new Visitor(site.url, "", ""),
                new Visitor(site.url, owner.cookie(), ""),
                new Visitor(site.url, "", owner.token()),
                new Visitor(site.url, owner.cookie(), other.token()))) {
            assertThat(half.get("list", "path", "/").statusCode()).isIn(401, 403);
            assertThat(half.get("content", "path", "/file").statusCode()).isEqualTo(401);
            assertThat(half.post("delete", "path", "/file").statusCode()).isIn(401, 403);
        }

        // As a link or a form of another site would ask. Only a download takes the token from its address.
        Visitor form = new Visitor(site.url, owner.cookie(), "");
        assertThat(form.post("delete", "path", "/file", "token", owner.token()).statusCode())
                .isEqualTo(403);
        assertThat(form.post("login").statusCode()).isEqualTo(403);
        assertThat(text(form.get("content", "path", "/file", "token", owner.token())))
                .isEqualTo("secret");
    }

    @Test
    void keysAreTakenAsTheyArePastedAndWrongOnesAreNot() {
        AccessKey key = site.keys.owner();

        assertThat(Visitor.logIn(site.url, " " + key.accessKey(), key.secretKey() + "\n")
                        .headers()
                        .firstValue("Set-Cookie")
                        .orElseThrow())
                .contains("HttpOnly", "SameSite=Strict");
        assertThat(Visitor.logIn(site.url, key.accessKey(), "").statusCode()).isEqualTo(403);
        assertThat(Visitor.logIn(site.url, "SP", key.secretKey()).statusCode()).isEqualTo(403);
    }

    @Test
    void aSessionEndsWithALogoutItsKeyOrHalfADayOfRest() {
        Visitor leaving = site.with("/", Access.READ_ONLY);
        Visitor resting = site.with("/", Access.READ_ONLY);

        json(leaving.post("logout"));
        site.keys.revoke(site.keys.owner().accessKey());

        assertThat(leaving.get("session").statusCode()).isEqualTo(401);
        assertThat(owner.get("session").statusCode()).isEqualTo(401);
        json(resting.get("session"));
        site.clock.advance(Duration.ofHours(13));
        assertThat(resting.get("session").statusCode()).isEqualTo(401);
    }

    @Test
    void aKeyReachesNothingOutsideItsPath() {
        site.put("/team2/file", "theirs");
        Visitor team = site.with("/team", Access.READ_WRITE);
        assertThat(team.names("list", "path", "/team")).isEmpty();
        json(team.upload("/team", false, Map.of("file", "ours", "../team2/new", "x")));

        for (String path : List.of("/", "/team2", "/team2/file", "/team/../team2")) {
            for (String call : List.of("entry", "list", "search", "history", "deleted", "margin", "content")) {
                assertThat(team.get(call, "path", path).statusCode())
                        .as(call + path)
                        .isIn(400, 403);
            }
            for (String call : List.of("existing", "upload", "folder", "delete", "move", "restore", "link")) {
                assertThat(team.post(call, "path", path, "to", "/team/got", "at", 1, "seconds", 60)
                                .statusCode())
                        .as(call + path)
                        .isIn(400, 403);
            }
        }
        assertThat(team.post("move", "path", "/team/file", "to", "/team2/new").statusCode())
                .isEqualTo(403);
        assertThat(owner.names("search", "path", "/", "text", ""))
                .containsExactly("team", "team/file", "team2", "team2/file");
    }

    @Test
    void aLimitedKeyDestroysNothing() {
        site.put("/file", "first");
        site.put("/file", "second");
        Visitor reader = site.with("/", Access.READ_ONLY);
        Visitor appender = site.with("/", Access.APPEND_ONLY);

        for (Visitor limited : List.of(reader, appender)) {
            for (String call : List.of("delete", "move", "restore")) {
                assertThat(limited.post(call, "path", "/file", "to", "/moved", "at", 1)
                                .statusCode())
                        .isEqualTo(403);
            }
            assertThat(limited.upload("/", true, Map.of("file", "third")).statusCode())
                    .isEqualTo(403);
        }
        assertThat(reader.post("folder", "path", "/no").statusCode()).isEqualTo(403);
        assertThat(reader.upload("/", false, Map.of("no", "x")).statusCode()).isEqualTo(403);
        json(appender.upload("/", false, Map.of("added", "x", "file", "third")));

        assertThat(reader.names("list", "path", "/")).containsExactly("added", "file");
        assertThat(reader.read("/file")).isEqualTo("second");
    }

    @Test
    void noKeyReplacesTheRootWhichCarriesTheLocksOfS3() {
        site.put("/file", "x");

        assertThat(owner.post("delete", "path", "/").statusCode()).isEqualTo(403);
        assertThat(owner.post("restore", "path", "/", "at", 1).statusCode()).isEqualTo(403);
    }

    @Test
    void aStoredPageIsAnAttachmentThatCannotRun() {
        for (String path : List.of("/page.html", "/drawing.svg", "/feed.xml", "/script.js")) {
            site.put(path, "<script>alert(1)</script>");
            for (HttpResponse<byte[]> answer :
                    List.of(owner.get("content", "path", path), site.open(link(owner, path)))) {
                assertThat(answer.headers().firstValue("Content-Type")).hasValue("application/octet-stream");
                assertThat(answer.headers().firstValue("X-Content-Type-Options"))
                        .hasValue("nosniff");
                assertThat(answer.headers().firstValue("Content-Disposition").orElseThrow())
                        .startsWith("attachment;");
                assertThat(answer.headers()
                                .firstValue("Content-Security-Policy")
                                .orElseThrow())
                        .startsWith("sandbox;");
            }
        }
    }

    @Test
    void aLinkShowsItsFolderAsItIsNowAndNothingAboveIt() {
        site.put("/private/shared/<b>bold", "1");
        site.put("/private/shared/report\u202efdp.exe", "3");
        site.put("/private/other", "no");
        String link = link(owner, "/private/shared");
        site.put("/private/shared/inner/later", "2");

        assertThat(text(site.open(link)))
                .contains("&lt;b&gt;bold", "?path=%2Finner", "3 files", "report\\u202efdp.exe")
                .doesNotContain("<b>", "private");
        assertThat(text(site.open(link + "?path=/inner/later"))).isEqualTo("2");
        assertThat(site.open(link + "?zip=true")
                        .headers()
                        .firstValue("Content-Disposition")
                        .orElseThrow())
                .contains("shared.zip");
        assertThat(site.open(link + "?path=../other").statusCode()).isEqualTo(400);
        assertThat(text(site.open(link + "?path=/inner/later&at=1"))).isEqualTo("2");
        site.volume.memory.lose("2".getBytes(UTF_8));
        assertThat(text(site.open(link + "?path=/inner/later")))
                .contains("cannot be read now")
                .doesNotContain("private");
    }

    @Test
    void aLinkEndsWhenItExpiresIsRevokedOrLosesItsMaker() {
        site.put("/file", "x");
        AccessKey key = site.keys.create(RemotePath.ROOT, Access.READ_ONLY);
        Visitor reader = Visitor.loggedIn(site.url, key);
        String expiring = link(owner, "/file");
        String revoked = link(owner, "/file");
        String orphaned = link(reader, "/file");
        assertThat(json(reader.get("links")).findValuesAsText("url")).containsExactly(orphaned);

        json(reader.post("revoke", "link", expiring.substring(Link.PREFIX.length())));
        json(owner.post("revoke", "link", revoked.substring(Link.PREFIX.length())));
        site.keys.revoke(key.accessKey());

        assertThat(Stream.of(expiring, revoked, orphaned)
                        .map(link -> site.open(link).statusCode()))
                .containsExactly(200, 404, 404);
        site.clock.advance(Duration.ofSeconds(60));
        assertThat(site.open(expiring).statusCode()).isEqualTo(404);
    }

    @Test
    void aRevocationEndsTheDownloadsInProgress() {
        json(owner.upload("/top", false, List.of(LONG), new byte[(int) LONG.size()]));
        AccessKey key = site.keys.create(RemotePath.ROOT, Access.READ_ONLY);
        Visitor reader = Visitor.loggedIn(site.url, key);
        String link = link(owner, "/top");
        InputStream zip = reader.download(link + "?zip=true");
        InputStream file = reader.download(Visitor.address("content", "path", "/top/long"));

        json(owner.post("revoke", "link", link.substring(Link.PREFIX.length())));
        assertThatIOException().isThrownBy(zip::readAllBytes);
        site.keys.revoke(key.accessKey());
        assertThatIOException().isThrownBy(file::readAllBytes);
    }

    @Test
    void anUploadInProgressStoresNothingOnceItsKeyIsRevoked() {
        AccessKey key = site.keys.create(RemotePath.ROOT, Access.READ_WRITE);
        InputStream revoking = new ByteArrayInputStream(new byte[1]) {
            @Override
            public void close() {
                site.keys.revoke(key.accessKey());
            }
        };
        InputStream contents = new SequenceInputStream(Collections.enumeration(List.of(
                new ByteArrayInputStream(new byte[(int) LONG.size() - 2]),
                revoking,
                new ByteArrayInputStream(new byte[1]))));

        assertThat(Visitor.loggedIn(site.url, key)
                        .upload("/", false, List.of(LONG), contents)
                        .statusCode())
                .isEqualTo(401);
        assertThat(owner.names("list", "path", "/")).isEmpty();
    }

    @Test
    void onlyAKeyToEverythingSeesTheNamesOfSnapshots() {
        site.put("/team/file", "x");

        assertThat(text(owner.get("history", "path", "/team"))).contains("snapshot-1");
        assertThat(json(site.with("/team", Access.READ_WRITE).get("history", "path", "/team"))
                        .toString())
                .contains("\"version\":1")
                .doesNotContain("snapshot-1");
    }

    private static String link(Visitor maker, String path) {
        return json(maker.post("link", "path", path, "seconds", 60)).get("url").asText();
    }
}
