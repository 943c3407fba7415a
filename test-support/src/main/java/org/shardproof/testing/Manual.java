package org.shardproof.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The examples in the manual, for tests that run them as they are written. */
public final class Manual {
    private Manual() {}

    /** The block of a page under {@code docs/} whose opening fence has that language and label. */
    public static String example(String page, String fence) {
        try {
            String text = Files.readString(Path.of("../docs", page));
            assertThat(text).contains("```" + fence + "\n");
            int start = text.indexOf("```" + fence + "\n") + fence.length() + 4;
            return text.substring(start, text.indexOf("```", start));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
