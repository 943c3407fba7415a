package org.shardproof.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.commonmark.ext.heading.anchor.IdGenerator;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.text.TextContentRenderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Checks the links between the manual's pages. Links to other sites are not followed. */
class ManualLinksTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
    private static final Path README = ROOT.resolve("README.md");

    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(
                                    README,
                                    ROOT.resolve("CHANGELOG.md"),
                                    ROOT.resolve("src/main/liberty-or-payara/README.md")),
                            docs.filter(file -> file.toString().endsWith(".md")).sorted())
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void everyRelativeLinkAndAnchorResolves(Path page) throws IOException {
        assertThat(brokenLinks(page)).as("broken links in %s", page).isEmpty();
    }

    @Test
    void theReadmeLinksToEveryPage() throws IOException {
        List<Path> linked = Page.read(README).links.stream()
                .map(link -> target(README, link))
                .toList();

        assertThat(pages()).filteredOn(page -> !page.equals(README)).isSubsetOf(linked);
    }

    @Test
    void aMissingFileOrHeadingIsFound(@TempDir Path folder) throws IOException {
        Path page = Files.writeString(folder.resolve("a.md"), """
                # A node's `name`

                [good](#a-nodes-name), [good](a.md#a-nodes-name), [elsewhere](https://example.org/b.md), `[code](c.md)`,
                [no file](b.md), [no heading](a.md#other) and ![no picture](d.png)
                """);

        assertThat(brokenLinks(page)).map(URI::toString).containsExactly("b.md", "a.md#other", "d.png");
    }

    private static List<URI> brokenLinks(Path page) throws IOException {
        List<URI> broken = new ArrayList<>();
        for (URI link : Page.read(page).links) {
            Path target = target(page, link);
            if (!Files.exists(target)
                    || (link.getFragment() != null && !Page.read(target).anchors.contains(link.getFragment()))) {
                broken.add(link);
            }
        }
        return broken;
    }

    private static Path target(Path page, URI link) {
        return link.getPath().isEmpty()
                ? page
                : page.resolveSibling(link.getPath()).normalize();
    }

    /** The relative links of a Markdown file, and the anchors of its headings. */
    private static final class Page extends AbstractVisitor {
        private final IdGenerator ids = IdGenerator.builder().build();
        private final List<URI> links = new ArrayList<>();
        private final List<String> anchors = new ArrayList<>();

        static Page read(Path file) throws IOException {
            Page page = new Page();
            Parser.builder().build().parse(Files.readString(file)).accept(page);
            return page;
        }

        @Override
        public void visit(Heading heading) {
            anchors.add(ids.generateId(
                    TextContentRenderer.builder().build().render(heading).strip()));
        }

        @Override
        public void visit(Link link) {
            addIfRelative(URI.create(link.getDestination()));
        }

        @Override
        public void visit(Image image) {
            addIfRelative(URI.create(image.getDestination()));
        }

        private void addIfRelative(URI link) {
            if (!link.isAbsolute()) {
                links.add(link);
            }
        }
    }
}
