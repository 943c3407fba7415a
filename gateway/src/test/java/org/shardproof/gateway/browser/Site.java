package org.shardproof.gateway.browser;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import org.shardproof.client.volume.format.Bytes;
import org.shardproof.client.volume.format.Entry;
import org.shardproof.client.volume.live.Source;
import org.shardproof.client.volume.tree.DirectoryEdit;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.gateway.Gateway;
import org.shardproof.gateway.Listener;
import org.shardproof.gateway.keys.Access;
import org.shardproof.gateway.keys.AccessKeys;
import org.shardproof.gateway.links.Links;
import org.shardproof.testing.ManualClock;

/** A running file browser on a volume in memory. */
final class Site implements AutoCloseable {
    static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final ManualClock clock = new ManualClock();
    final RememberingVolume volume = new RememberingVolume(clock);
    final AccessKeys keys;
    final Links links;
    final URI url;
    final Visitor owner;

    private final Gateway gateway = new Gateway(Listener.LOOPBACK);

    Site(Path home) {
        keys = new AccessKeys(home.resolve("keys.json"), clock);
        links = new Links(home.resolve("links.json"), keys, clock);
        url = gateway.serve("browser", 0, new FileBrowser(volume, keys, links, gateway.uploads(), "", clock));
        owner = Visitor.loggedIn(url, keys.owner());
    }

    Visitor with(String path, Access access) {
        return Visitor.loggedIn(url, keys.create(new RemotePath(path), access));
    }

    void put(String path, String text) {
        put(path, text.getBytes(UTF_8));
    }

    void put(String path, byte[] content) {
        volume.write(Source.of(content), (workspace, stored) -> {
            workspace.update(new RemotePath(path), found -> Entry.of(stored, workspace.now(), "text/html"));
            return true;
        });
    }

    /** File {@code n} is named by its number, and is {@code n % 7} bytes long. */
    void fill(String folder, int files) {
        volume.write(workspace -> {
            DirectoryEdit edit = new DirectoryEdit(workspace, Entry.EMPTY_DIRECTORY);
            for (int n = 0; n < files; n++) {
                edit.set(
                        Bytes.utf8(Integer.toString(1_000_000 + n)),
                        null,
                        Entry.of(volume.memory.store(new byte[n % 7]), null, ""));
            }
            Entry filled = edit.finish();
            workspace.update(new RemotePath(folder), found -> filled);
            return true;
        });
    }

    /** With no login. */
    HttpResponse<byte[]> open(String address, String... headers) {
        return new Visitor(url, "", "").send("GET", address, new byte[0], headers);
    }

    @Override
    public void close() {
        gateway.close();
    }
}
