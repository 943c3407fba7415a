package org.shardproof.client.files.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternsTest {
    private static Patterns of(String... lines) {
        return new Patterns(List.of(lines), List.of(".", "/home/me"));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            *.o,              src/a.o,       false, true
            *.o,              src/a.org,     false, false
            build/,           src/build,     true,  true
            build/,           src/build,     false, false
            /build,           src/build,     true,  false
            /build,           build,         true,  true
            doc/*.txt,        doc/a.txt,     false, true
            doc/*.txt,        doc/x/a.txt,   false, false
            doc/*.txt,        x/doc/a.txt,   false, false
            a/**/z,           a/b/c/z,       false, true
            a/**,             a,             true,  false
            '[0-9]?.log  ',   1a.log,        false, true
            ./build,          build,         true,  true
            /home/me/,        home/me,       true,  true
            /home/me/secret,  secret,        false, true
            /home/me/secret,  x/secret,      false, false
            """)
    void aPatternMatchesAsInGit(String pattern, String path, boolean directory, boolean excluded) {
        assertThat(of(pattern).excludes(path, directory)).isEqualTo(excluded);
    }

    @Test
    void theLastLineThatMatchesDecides() {
        Patterns patterns = of("# logs", "", "*.log", "!keep*.log", "keep-not.log");

        assertThat(Stream.of("a.log", "keep.log", "keep-not.log", "# logs")
                        .filter(path -> patterns.excludes(path, false)))
                .containsExactly("a.log", "keep-not.log");
    }

    @Test
    void aBrokenPatternIsNamed() {
        assertThatThrownBy(() -> of("a[b")).hasMessageContaining("'a[b' is not a pattern");
    }
}
