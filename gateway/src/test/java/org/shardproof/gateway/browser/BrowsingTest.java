package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.shardproof.gateway.browser.Visitor.json;
import static org.shardproof.gateway.browser.Visitor.text;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.LiveVolume;
import org.shardproof.client.volume.tree.Directories;
import org.shardproof.client.volume.tree.NodeReader;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.links.Link;

class BrowsingTest {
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
    void foldersComeFirstAndCaseDoesNotCount() {
        List.of("/b", "/C", "/a", "/z/inner").forEach(path -> site.put(path, path));

        assertThat(owner.names("list", "path", "/")).containsExactly("z", "a", "b", "C");
        assertThat(owner.names("list", "path", "/", "descending", true)).containsExactly("z", "C", "b", "a");
    }

    @Test
    void pagesHaveEveryEntryOnceInEveryOrder() {
        site.fill("/many", 2100);
        List<String> byName = IntStream.range(0, 2100)
                .mapToObj(n -> Integer.toString(1_000_000 + n))
                .toList();

        assertThat(owner.names("list", "path", "/many")).isEqualTo(byName);
        assertThat(owner.names("list", "path", "/many", "sort", "size"))
                .isEqualTo(byName.stream()
                        .sorted(Comparator.comparing(name -> (Integer.parseInt(name) - 1_000_000) % 7))
                        .toList());
        assertThat(owner.names("search", "path", "/", "text", "1"))
                .isEqualTo(byName.stream().map(name -> "many/" + name).toList());
    }

    @Test
    void theFirstPageOfAHugeFolderReadsLittleOfIt() {
        site.fill("/huge", 100_000);
        LiveVolume.View view = site.volume.latest();
        Entry huge = Directories.require(view, view.root(), new RemotePath("/huge"));
        AtomicLong items = new AtomicLong();
        NodeReader counting = ref -> {
            items.addAndGet(view.read(ref).items().size());
            return view.read(ref);
        };

        assertThat(new Listing(counting, huge, Listing.Order.NAME, false)
                        .page("")
                        .items())
                .hasSize(Page.SIZE);

        assertThat(items.get()).isLessThan(5000);
        assertThat(owner.names("search", "path", "/huge", "text", "1099999")).containsExactly("1099999");
    }

    @Test
    void aSearchIgnoresCaseAccentsAndTheOrderOfWords() {
        List.of("/a/Cafe\u0301 menu.txt", "/a/b/MENU du caf\u00e9", "/a/menu", "/cafe menu")
                .forEach(path -> site.put(path, ""));

        assertThat(owner.names("search", "path", "/a", "text", "menu caf\u00e9"))
                .containsExactly("Cafe\u0301 menu.txt", "b/MENU du caf\u00e9");
    }

    @Test
    void anyNameIsListedReadRenamedAndDeleted() {
        for (String name : List.of("caf\udce9", "a+b c%20&d=e#?", "back\\slash", "line\nbreak\"", "\ud83d\ude00")) {
            site.put("/odd/" + name, "x");
            assertThat(owner.names("list", "path", "/odd")).containsExactly(name);
            json(owner.post("move", "path", "/odd/" + name, "to", "/odd/2" + name));
            assertThat(owner.read("/odd/2" + name)).isEqualTo("x");
            json(owner.post("delete", "path", "/odd/2" + name));
        }
    }

    @Test
    void anUploadStoresEachFileWholeAndNamesThoseThatItRefuses() {
        site.put("/to/taken", "old");
        site.put("/to/same", "same");
        String large = "0123456789".repeat(250_000);

        JsonNode problems = json(owner.upload(
                "/to", false, Map.of("../out", "x", "a/large", large, "empty", "", "same", "same", "taken", "new")));

        assertThat(problems)
                .extracting(JsonNode::asText)
                .satisfiesExactly(
                        out -> assertThat(out).contains("a name cannot be"),
                        stored -> assertThat(stored).isEmpty(),
                        empty -> assertThat(empty).isEmpty(),
                        same -> assertThat(same).isEmpty(),
                        taken -> assertThat(taken).isEqualTo("/to/taken exists already"));
        assertThat(owner.read("/to/a/large")).isEqualTo(large);
        assertThat(owner.read("/to/taken")).isEqualTo("old");
        json(owner.upload("/to", true, Map.of("taken", "new")));
        assertThat(owner.read("/to/taken")).isEqualTo("new");
    }

    @Test
    void anUploadThatEndsEarlyLeavesNoPartOfAFile() {
        for (int size : new int[] {100, 3 << 20}) {
            List<Upload.Item> cut = List.of(new Upload.Item("cut", false, size, 0));
            assertThat(owner.upload("/", false, cut, new byte[size - 1]).statusCode())
                    .isNotEqualTo(200);
        }

        assertThat(owner.names("list", "path", "/")).isEmpty();
    }

    @Test
    void nothingIsMovedOrMadeOverWhatIsThere() {
        site.put("/a/one", "1");
        site.put("/a/two", "2");

        assertThat(owner.post("move", "path", "/a/one", "to", "/a/two").statusCode())
                .isEqualTo(409);
        assertThat(owner.post("move", "path", "/a", "to", "/a/inside").statusCode())
                .isEqualTo(400);
        assertThat(owner.post("folder", "path", "/a").statusCode()).isEqualTo(409);
        assertThat(owner.post("folder", "path", "/a/one/below").statusCode()).isEqualTo(409);
        assertThat(owner.read("/a/one") + owner.read("/a/two")).isEqualTo("12");
    }

    @Test
    void aRangeIsServedOnlyOfTheFileThatWasBegun() {
        site.put("/file", "0123456789");
        String address = Visitor.address("content", "path", "/file");

        HttpResponse<byte[]> part = owner.send("GET", address, new byte[0], "Range", "bytes=7-99");

        assertThat(text(part)).isEqualTo("789");
        assertThat(part.headers().firstValue("Content-Range")).hasValue("bytes 7-9/10");
        assertThat(owner.send("GET", address, new byte[0], "Range", "bytes=10-").statusCode())
                .isEqualTo(416);
        site.put("/file", "abcdefghij");
        String tag = part.headers().firstValue("ETag").orElseThrow();
        assertThat(text(owner.send("GET", address, new byte[0], "Range", "bytes=7-", "If-Range", tag)))
                .isEqualTo("abcdefghij");
    }

    @Test
    void aZipHasTheWholeFolderUnderNamesThatStayInsideIt() throws IOException {
        site.put("/top/a/b.txt", "b");
        site.put("/top/..\\up", "up");
        site.put("/top/caf\udce9", "raw");
        site.put("/top/%5C%5C", "as it is");
        site.put("/top/%5C\\", "first");
        site.put("/top/\\%5C", "second");
        json(owner.post("folder", "path", "/top/empty"));
        Map<String, String> unzipped = new HashMap<>();

        try (ZipInputStream zip = new ZipInputStream(
                new ByteArrayInputStream(owner.get("content", "path", "/top").body()))) {
            for (ZipEntry next = zip.getNextEntry(); next != null; next = zip.getNextEntry()) {
                unzipped.put(next.getName(), new String(zip.readAllBytes(), UTF_8));
            }
        }

        assertThat(unzipped)
                .containsOnly(
                        entry("top/", ""),
                        entry("top/a/", ""),
                        entry("top/a/b.txt", "b"),
                        entry("top/..%5Cup", "up"),
                        entry("top/caf%E9", "raw"),
                        entry("top/%5C%5C", "as it is"),
                        entry("top/_%5C%5C", "first"),
                        entry("top/__%5C%5C", "second"),
                        entry("top/empty/", ""));
    }

    @Test
    void aFailedReadIsNeverAWholeAnswer() {
        json(owner.upload("/top", false, Map.of("large", "a".repeat(1 << 20) + "lost", "small", "lost")));
        site.volume.memory.lose("lost".getBytes(UTF_8));

        assertThat(owner.get("content", "path", "/top/small").statusCode()).isEqualTo(503);
        assertThatThrownBy(() -> owner.get("content", "path", "/top/large")).hasCauseInstanceOf(IOException.class);
        assertThatThrownBy(() -> owner.get("content", "path", "/top")).hasCauseInstanceOf(IOException.class);
    }

    @Test
    void theLogSaysWhyALinkFailedAndNotItsToken() {
        json(owner.upload("/", false, Map.of("large", "a".repeat(1 << 20) + "lost")));
        site.volume.memory.lose("lost".getBytes(UTF_8));
        Link link = site.links.create(new RemotePath("/large"), Duration.ofMinutes(1), "");
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger(FileBrowser.class.getName());
        log.setFilter(line -> !logged.add(line.getMessage()));
        try {
            assertThatThrownBy(() -> site.open(link.url(""))).hasCauseInstanceOf(IOException.class);
        } finally {
            log.setFilter(null);
        }

        assertThat(logged)
                .singleElement()
                .asString()
                .contains("/large", "it is lost")
                .doesNotContain(link.token());
    }

    @Test
    void historyHasEveryChangeOfThePathAndNoOther() {
        List<Long> changing = new ArrayList<>();
        for (long version = 1; version <= 240; version++) {
            site.put(version % 3 == 0 ? "/docs/file" : "/other", "v" + version);
            if (version % 3 == 0) {
                changing.add(0, version);
            }
        }

        assertThat(owner.all("history", "path", "/docs/file"))
                .extracting(change -> change.get("version").asLong())
                .isEqualTo(changing);
        assertThat(text(owner.get("content", "path", "/docs/file", "at", 30))).isEqualTo("v30");
        json(owner.post("restore", "path", "/docs", "at", 30));
        assertThat(owner.read("/docs/file") + owner.read("/other")).isEqualTo("v30v239");
    }

    @Test
    void deletedFilesAreListedUntilTheyAreBack() {
        site.fill("/many", 450);
        json(owner.post("delete", "path", "/many/1000007"));
        json(owner.post("delete", "path", "/many"));
        json(owner.post("restore", "path", "/many/1000001", "at", 2));

        List<JsonNode> deleted = owner.all("deleted", "path", "/many");

        assertThat(deleted)
                .hasSize(449)
                .extracting(item -> item.at("/entry/name").asText())
                .doesNotHaveDuplicates()
                .doesNotContain("1000001")
                .endsWith("1000007");
        assertThat(deleted.get(0).get("version").asLong()).isEqualTo(2);
        assertThat(deleted.get(448).get("version").asLong()).isEqualTo(1);
    }
}
