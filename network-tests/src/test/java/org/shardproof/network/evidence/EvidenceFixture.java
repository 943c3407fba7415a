package org.shardproof.network.evidence;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.shardproof.client.Progress;
import org.shardproof.network.fixture.StorageFixture;
import org.shardproof.network.fixture.TestCli;
import org.shardproof.network.fixture.TestNode;
import org.shardproof.testing.CommandResult;

/** An allocation whose owner also has a home, and whose ledger is about to fail. */
abstract class EvidenceFixture extends StorageFixture {
    static final String WITHOUT_LEDGER = "Reading from the blobbers, without the ledger";

    /** In slot order. They can be had only while the ledger is up. */
    List<TestNode> holders() {
        return owner.allocation().blobberDetails().stream()
                .map(slot -> net.node(slot.name()))
                .toList();
    }

    void put(String remote, String text) {
        storage.put(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), remote, Progress.NONE);
    }

    String text(TestCli cli, String remote, String... options) throws IOException {
        Path copy = directory.resolve(UUID.randomUUID().toString());
        cli.run(Stream.concat(Stream.of("get", remote, copy), Stream.of(options))
                        .toArray())
                .succeeded();
        return Files.readString(copy);
    }

    TestCli emptyHome() {
        return new TestCli(directory.resolve("home-" + UUID.randomUUID()));
    }

    CommandResult connect(TestCli cli, String url, String... options) throws IOException {
        Path phrase = Files.writeString(directory.resolve("phrase"), owner.wallet.phrase());
        return cli.run(Stream.concat(Stream.of("connect", url, "--phrase", phrase), Stream.of(options))
                .toArray());
    }

    /** A new home, from nothing but the phrase and that address. */
    TestCli recovered(String url) throws IOException {
        TestCli cli = emptyHome();
        assertThat(connect(cli, url).succeeded().err()).doesNotContain("Warning");
        return cli;
    }
}
